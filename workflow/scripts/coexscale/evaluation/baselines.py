"""What users would otherwise run: k-means and Ward's method."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

from coexscale.compiled.threads import single_blas_thread
from coexscale.evaluation.bhc import Tree
from coexscale.evaluation.reproducibility import nearest_centres
from coexscale.profiles import Profiles, sum_by_label
from coexscale.stability.information import by_size
from coexscale.stability.scales import with_flat_cluster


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


def baseline_partitions(
    profiles: Profiles, fitted: np.ndarray, tree: Tree, seed: int
) -> dict[str, np.ndarray]:
    """The partitions of BHC, and of k-means and Ward on z-scores. Empty if there is no tree.

    The methods see only the `fitted` genes. The other genes then join the nearest centre, so that
    all methods are scored on the same genes.
    """
    if not len(tree.left):
        return {}
    varying = profiles.varying()
    shapes, fitted = profiles[varying].shapes(), fitted[varying]
    # Cluster counts run from 2 to n/2, about ten to a decade. Comparisons interpolate between them.
    most = max(fitted.sum() // 2, 2)
    counts = sorted({round(step) for step in np.geomspace(2, most, int(10 * np.log10(most)) + 1)})
    cuts = tree.cuts(counts[-1])
    methods = {
        "bhc": cuts if fitted.all() else cuts[np.array(counts) - 2],
        "kmeans": kmeans_partitions(shapes[fitted], counts, seed),
        "ward": ward_partitions(shapes[fitted], counts),
    }

    def for_all_genes(labels: np.ndarray) -> np.ndarray:
        if not fitted.all():
            centres = sum_by_label(shapes[fitted], labels) / np.bincount(labels)[:, None]
            everyone = nearest_centres(shapes, centres)
            everyone[fitted] = labels
            labels = everyone
        return with_flat_cluster(labels, varying)

    with single_blas_thread():
        return {name: np.array([*map(for_all_genes, rows)]) for name, rows in methods.items()}
