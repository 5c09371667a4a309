"""The only place that tunes an interpreter or Snakemake. The Python API uses none of it.

A study has hundreds of jobs, most of them shorter than the start of their interpreter.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_DEFAULT_RATE = (100, 1)  # jobs, seconds


def collect_rarely() -> None:
    """Collect garbage less often, since imports make many objects and no garbage."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def skip_last_collection() -> None:
    gc.freeze()


def settle_optional_imports() -> None:
    """Let libraries that look once for a large package, and work without it, find none.

    pyarrow would load pandas to see if a list is a Series, and numba SciPy's BLAS, which no kernel
    calls. Both can be imported as usual as soon as this returns.
    """
    if "pyarrow" in sys.modules:
        with _hidden("pandas"):
            sys.modules["pyarrow"].array([0])
    if "numba" in sys.modules:
        with _hidden("scipy.linalg"), suppress(ImportError):
            import_module("numba.np.arraymath")


def drop_default_rate_limit(scheduling: Any) -> None:
    """Unset a limit that this workflow never reaches. One that the user chose stays.

    With any limit, Snakemake 9.27 gains a timer that fires every second for each finished job.
    """
    limit = getattr(scheduling, "max_jobs_per_timespan", None)
    if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE:
        scheduling.max_jobs_per_timespan = None


@contextmanager
def _hidden(module: str) -> Iterator[None]:
    class Refusal:
        def find_spec(self, name: str, path: Any, target: Any = None) -> None:
            if name == module:
                raise ModuleNotFoundError(name)

    sys.meta_path.insert(0, refusal := Refusal())
    try:
        yield
    finally:
        sys.meta_path.remove(refusal)
