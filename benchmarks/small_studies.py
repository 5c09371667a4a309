"""How often the recommended clusters of small simulated studies are the planted groups."""

import sys
import warnings

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from coexscale import cluster_study

STUDIES, NULL_GENES, REPLICATES = 100, 400, 3
MOST_ALIKE = 0.7  # the correlation of two groups' shapes


def shapes(generator: np.random.Generator, groups: int, times: int) -> np.ndarray:
    while True:
        walks = np.cumsum(generator.normal(size=(groups, times)), axis=1)
        if (np.corrcoef(walks) - np.eye(groups)).max() < MOST_ALIKE:
            return (walks - walks[:, :1]) / np.ptp(walks, axis=1, keepdims=True)


def agreement(seed: int) -> float:
    """3 to 7 groups of 10 to 150 genes that change about fourfold, among level genes, as counts."""
    generator = np.random.default_rng(seed)
    groups, times = int(generator.integers(3, 8)), int(generator.integers(5, 9))
    sizes = np.exp(generator.uniform(np.log(10), np.log(150), groups)).round().astype(int)
    planted = np.repeat(np.arange(groups + 1), [*sizes, NULL_GENES])
    courses = np.vstack([shapes(generator, groups, times), np.zeros(times)])[planted]
    changes = courses * generator.lognormal(np.log(2.2), 0.15, (len(planted), 1))
    means = 2 ** (generator.normal(8, 1.2, (len(planted), 1)) + changes.repeat(REPLICATES, axis=1))
    counts = pd.DataFrame(generator.poisson(generator.gamma(50, means / 50))).add_prefix("s")
    counts.index = [f"g{gene:04d}" for gene in counts.index]
    sheet = {"condition": "c", "time": np.arange(times).repeat(REPLICATES)}
    run = cluster_study(counts, pd.DataFrame(sheet, counts.columns), values="counts")
    if (recommended := run.modules().recommended) is None:
        return 0
    clusters = recommended["cluster"].reindex(counts.index, fill_value=0)
    return adjusted_rand_score(planted[planted < groups], clusters[planted < groups])


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    scores = np.array([agreement(seed) for seed in range(first, first + STUDIES)])
    print(f"{(scores >= 0.9).sum()} of {STUDIES} have an adjusted Rand index of 0.9.")
    print(f"The mean is {scores.mean():.3f}, and the lowest {scores.min():.2f}.")
