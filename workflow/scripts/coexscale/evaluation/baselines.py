"""What users would otherwise run: k-means and Ward's method."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from coexscale.evaluation.bhc import Tree
from coexscale.profiles import Profiles
from coexscale.stability.information import by_size
from coexscale.stability.scales import with_flat_cluster


def count_ladder(genes: int) -> list[int]:
    """Cluster counts from 2 to n/2, about ten to a decade. Comparisons interpolate between them."""
    most = max(genes // 2, 2)
    steps = np.geomspace(2, most, int(10 * np.log10(most)) + 1)
    return sorted({int(count) for count in steps.round()})


def kmeans_partitions(
    points: np.ndarray, counts: Sequence[int], seed: int, starts: int = 1
) -> np.ndarray:
    distinct = len(np.unique(points, axis=0))
    with threadpool_limits(1):  # sums across threads come in no fixed order
        models = (KMeans(min(k, distinct), n_init=starts, random_state=seed) for k in counts)
        return np.array([by_size(model.fit_predict(points)) for model in models])


def ward_partitions(points: np.ndarray, counts: Sequence[int]) -> np.ndarray:
    tree = ward(points)
    return np.array([by_size(fcluster(tree, count, "maxclust")) for count in counts])


def baseline_partitions(profiles: Profiles, tree: Tree, seed: int) -> dict[str, np.ndarray]:
    """Every cut of the BHC tree, and k-means and Ward on z-scores. None without a tree."""
    if not len(tree.left):
        return {}
    varying = profiles.varying()
    shapes, counts = profiles[varying].shapes(), count_ladder(varying.sum())
    methods = {
        "bhc": tree.cuts(counts[-1]),
        "kmeans": kmeans_partitions(shapes, counts, seed),
        "ward": ward_partitions(shapes, counts),
    }
    return {
        name: np.array([with_flat_cluster(labels, varying) for labels in partitions])
        for name, partitions in methods.items()
    }
