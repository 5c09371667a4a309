"""Compiling kernels with numba, with a cache that parallel jobs can share.

numba notices edits only in a kernel's own file, so a kernel and its helpers stay in one file.
"""

from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from pathlib import Path
from typing import Any

import numba
import numpy as np

from coexscale.locks import taking_turns

_LONGEST_COMPILATION_SECONDS = 300
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
_UNCOUNTED: dict[str, Any] = _INTERNAL | {"_nrt": False}

# A function that only kernels call.
helper: Callable[..., Any] = numba.njit(**_INTERNAL)
# A helper that allocates nothing, and so can skip reference counting in hot loops.
bare_helper: Callable[..., Any] = numba.njit(**_UNCOUNTED)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel."""
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        # Neither the install nor the user's cache folder is writable.
        compiled = numba.njit(**_OPTIONS)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        # Read-only or strided arrays would each need their own compilation.
        plain = [
            np.array(value, order="C")
            if isinstance(value, np.ndarray) and not value.flags.carray
            else value
            for value in arguments
        ]
        if not compiled.overloads:
            _compile_once(compiled, plain)
        return compiled(*plain)

    return call


def _compile_once(compiled: Any, arguments: list[Any]) -> None:
    """One job compiles and writes the cache; the others wait and then read it."""
    folder = compiled.stats.cache_path
    lock = Path(folder or "", f"{compiled.__name__}.lock")
    with taking_turns(lock, _LONGEST_COMPILATION_SECONDS) if folder else nullcontext():
        compiled.compile(tuple(numba.typeof(value) for value in arguments))
