import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from coexscale.orchestration import head_start
from coexscale.pipeline import compiling

MODULE = """
import numba
import numpy as np
from coexscale.compiled.kernels import kernel

@kernel
def total(values):
    return values[0] + values[1]

with numba.core.event.install_recorder("numba:run_pass") as compiling:
    result = total(np.broadcast_to(2.0, 2))
print(result, "compiled" if compiling.buffer else "cached")
"""


def run_in_parallel(folder, cache_home):
    (folder / "job.py").write_text(MODULE)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(cache_home)
    command = [sys.executable, folder / "job.py"]
    jobs = [
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) for _ in "abc"
    ]
    return sorted(job.communicate()[0].strip() for job in jobs)


@pytest.mark.parametrize("install_is_writable", [True, False])
def test_parallel_jobs_compile_once_and_share_the_cache(tmp_path, install_is_writable):
    if not install_is_writable:
        (tmp_path / "__pycache__").touch()  # unlike permissions, this also stops root
    assert run_in_parallel(tmp_path, tmp_path / "home") == ["4.0 cached"] * 2 + ["4.0 compiled"]


def test_jobs_run_with_no_writable_cache(tmp_path):
    (tmp_path / "__pycache__").touch()
    assert run_in_parallel(tmp_path, tmp_path / "__pycache__/home") == ["4.0 compiled"] * 3


def test_kernels_are_compiled_ahead_only_where_they_are_missing(tmp_path, monkeypatch):
    started = []

    def start(words, **options):
        started.append(words[-1])
        return SimpleNamespace(terminate=lambda: None)

    monkeypatch.setattr(subprocess, "Popen", start)
    compiling.compile_search()
    compiling.compile_others()
    head_start.compile_ahead.__wrapped__()
    assert started == []
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    head_start.compile_ahead.__wrapped__()
    assert started == ["search", "others"]
