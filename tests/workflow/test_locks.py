import errno
import fcntl
import os
import socket
import subprocess
import sys
import time

import pytest

from coexscale.errors import InputError
from coexscale.locks import taking_turns, try_lock
from coexscale.orchestration.run_lock import claim


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK])
def without_flock(request, monkeypatch):
    def refuse(*arguments):
        raise OSError(request.param, "no locks here")

    monkeypatch.setattr(fcntl, "flock", refuse)


def owners(folder):
    return [path.name for path in folder.glob(".owner-*")]


def test_a_living_owner_keeps_the_folder(tmp_path, without_flock):
    for name in (f".owner-{os.getppid()}-{socket.gethostname()}", ".owner-7-node-2"):
        (tmp_path / name).touch()
        with pytest.raises(InputError, match=r"another run.*lapses in 1[12]\d seconds"):
            claim(str(tmp_path))
        assert owners(tmp_path) == [name]
        (tmp_path / name).unlink()


def test_the_locks_of_killed_runs_are_cleared(tmp_path, without_flock):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    (tmp_path / f".owner-{ended.pid}-{socket.gethostname()}").touch()
    silent = tmp_path / ".owner-7-node-2"
    silent.touch()
    os.utime(silent, (time.time() - 600,) * 2)
    claim(str(tmp_path))
    assert owners(tmp_path) == [f".owner-{os.getpid()}-{socket.gethostname()}"]


def test_a_turn_holds_the_lock_and_no_wait_for_it_is_endless(tmp_path):
    path = tmp_path / "kernel.lock"
    with path.open("a") as rival:
        with taking_turns(path, 60):
            assert not try_lock(rival)
        assert try_lock(rival)
        with taking_turns(path, 0.2), path.open("a") as third:
            assert not try_lock(third)
