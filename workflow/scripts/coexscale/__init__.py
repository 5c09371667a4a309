"""Test and cluster the genes of expression time courses. See `cluster_study` and `load`."""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from coexscale.version import __version__ as __version__

if TYPE_CHECKING:
    from coexscale.api import cluster, cluster_study, load, plot, test_genes
    from coexscale.api.clustering import Clustering
    from coexscale.api.run import Run
    from coexscale.errors import InputError

__all__ = [
    "Clustering",
    "InputError",
    "Run",
    "cluster",
    "cluster_study",
    "load",
    "plot",
    "test_genes",
]

# Jobs attach their own handlers, and the API raises warnings.
logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    # Every job imports this package, and few of them need pandas.
    if name in __all__:
        return getattr(import_module("coexscale.api"), name)
    raise AttributeError(f"module 'coexscale' has no attribute {name!r}")
