"""Calls the kernels that every run needs on a few points, which compiles and stores them."""

import gc
import sys

import numpy as np

from coexscale.gp.model import HyperparameterRanges, fit
from coexscale.network.neighbours import nearest_points
from coexscale.profiles import Profiles
from coexscale.stability.information import confidence, mean_variation
from coexscale.stability.walk import LinearisedStability, undirected_walk


def compile_search() -> None:
    """Compile the search for clusters, which takes as long as all other kernels together."""
    walk = undirected_walk(3, np.arange(2), np.arange(1, 3), np.ones(2))
    LinearisedStability(walk).restart(1, np.zeros(1, np.uint64))


def compile_others() -> None:
    """Compile the other kernels, in the order in which a run needs them."""
    points, partitions = np.eye(3), np.eye(3, dtype=np.uint32)
    nearest_points(points, 1)
    mean_variation(partitions)
    confidence(partitions[0], partitions)
    fit(Profiles.from_matrix(np.arange(3), points), HyperparameterRanges())


if __name__ == "__main__":
    gc.disable()  # compiling makes many objects, and this process ends with it
    {"search": compile_search, "others": compile_others}[sys.argv[1]]()
