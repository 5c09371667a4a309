import importlib.util
import os
import subprocess
import sys

import numba
import pytest
from threadpoolctl import ThreadpoolController, threadpool_limits

from coexscale.compiled.threads import single_blas_thread

MODULE = """
import numba
import numpy as np
from coexscale.compiled.kernels import kernel

@kernel
def total(values):
    return values[0] + values[1]

with numba.core.event.install_recorder("numba:run_pass") as compiling:
    result = total(np.broadcast_to(2.0, 2))
outcome = f"{result} {'compiled' if compiling.buffer else 'cached'}"
print(outcome)
"""


def test_parallel_jobs_compile_once_and_share_the_cache(tmp_path):
    (tmp_path / "job.py").write_text(MODULE)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    command = [sys.executable, tmp_path / "job.py"]
    jobs = [
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) for _ in "ab"
    ]
    assert sorted(job.communicate()[0].strip() for job in jobs) == ["4.0 cached", "4.0 compiled"]


@pytest.mark.parametrize(
    ("cache_home", "second_time"), [("home", "4.0 cached"), ("__pycache__/home", "4.0 compiled")]
)
def test_an_install_that_is_not_writable_uses_the_users_cache_or_none(
    tmp_path, monkeypatch, cache_home, second_time
):
    (tmp_path / "job.py").write_text(MODULE)
    (tmp_path / "__pycache__").touch()  # unlike permissions, this also stops root
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / cache_home))
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def outcome():
        specification = importlib.util.spec_from_file_location("job", tmp_path / "job.py")
        monkeypatch.setitem(sys.modules, "job", importlib.util.module_from_spec(specification))
        specification.loader.exec_module(sys.modules["job"])
        return sys.modules["job"].outcome

    assert [outcome(), outcome()] == ["4.0 compiled", second_time]


def test_every_blas_is_held_to_one_thread_and_then_released():
    importlib.import_module("scipy.linalg")  # which brings a BLAS of its own
    libraries = ThreadpoolController().select(user_api="blas")
    with threadpool_limits(2):
        with single_blas_thread():
            assert {library["num_threads"] for library in libraries.info()} == {1}
        assert {library["num_threads"] for library in libraries.info()} == {2}
