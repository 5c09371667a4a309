"""Compiling a first run's kernels while its inputs are still being read."""

import atexit
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


@cache
def compile_ahead() -> None:
    """Compile the kernels in the background, unless they are stored already.

    A job that needs a kernel sooner waits for it or compiles it itself.
    """
    folder = os.environ.get("NUMBA_CACHE_DIR") or _PACKAGE / "stability"
    if any(Path(folder).rglob(f"louvain.improve-*.py3{sys.version_info.minor}.nbi")):
        return
    for kernels in ("search", "others"):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "coexscale.pipeline.compiling", kernels],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(process.terminate)
