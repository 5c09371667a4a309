"""Multi-scale clustering of gene-expression time courses. See `cluster` and `load`."""

import gc
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from coexscale.api import Clustering, InputError, Run, cluster, load

__version__ = "0.1.0"
__all__ = ["Clustering", "InputError", "Run", "cluster", "load"]

if hasattr(getattr(sys.modules.get("__main__"), "snakemake", None), "rule"):
    # This is a rule's script. Collecting garbage among its imports would take a sixth of its start.
    gc.set_threshold(200_000)


def __getattr__(name: str) -> Any:
    # Every job imports this package, and few of them need pandas.
    if name in __all__:
        return getattr(import_module("coexscale.api"), name)
    raise AttributeError(f"module 'coexscale' has no attribute {name!r}")
