"""`reproducibility` and `membership` beside what two real halves of the replicates give."""

from dataclasses import replace

import numpy as np
from published import Published
from sklearn.metrics import cohen_kappa_score, pairwise_distances_argmin

from coexscale import Run
from coexscale.pipeline.clusters.subjects import Subject
from coexscale.profiles import sum_by_label

_SPLITS = ((0, 1), (0, 2), (0, 3))  # every way to halve four replicates
_MEMBERSHIPS = (0.8, 0.95)
_MOST_CLUSTERS = 100


def halves_row(study: Published, run: Run) -> list[tuple[str, ...]]:
    """One row for the recommended clustering, or none without four replicates in every cell."""
    samples, modules = study.samples.sort_values("replicate"), run.modules()
    cells = samples.groupby(["condition", "time"])
    if cells.size().min() < 4 or (chosen := modules.recommended) is None:
        return []
    genes = modules.genes.to_numpy()
    estimates = run.model.estimates(genes)
    means = estimates.means
    place = Subject.of_modules(genes, run.model, run.record["config"]).to_points

    def points(rows: np.ndarray) -> np.ndarray:
        few = {"method": "test", "genes": 3, "min_count": 0}  # only the model is wanted
        model = replace(study, samples=samples[rows]).run(filter=few).model
        known = np.isin(genes, model.genes)[:, None]
        return place(np.where(known, model.estimates(genes).means, means.mean(axis=1)[:, None]))

    firsts = [(cells.cumcount() % 4).isin(split).to_numpy() for split in _SPLITS]
    pairs = [(points(first), points(~first)) for first in firsts]

    def landed(count: int) -> np.ndarray:
        """Splits × halves × genes."""
        labels = modules.nearest(count)["cluster"].to_numpy() - 1
        centres = sum_by_label(place(means), labels) / np.bincount(labels)[:, None]
        return np.array(
            [[pairwise_distances_argmin(half, centres) for half in pair] for pair in pairs]
        )

    counts = sorted({k for k in modules.scales["n_clusters"] if 1 < k <= _MOST_CLUSTERS})
    real = {k: np.mean([cohen_kappa_score(*pair) for pair in landed(k)]) for k in counts}
    gap = max(abs(modules.nearest(k).attrs["reproducibility"] - real[k]) for k in counts)
    count = chosen.attrs["n_clusters"]
    agree = np.equal(*landed(count).swapaxes(0, 1)).mean(axis=0)
    bands = np.digitize(chosen["membership"], _MEMBERSHIPS)
    shares = " / ".join(f"{agree[bands == band].mean():.0%}" for band in range(3))
    figures = (f"{value:.2f}" for value in (chosen.attrs["reproducibility"], real[count], gap))
    return [(study.folder.name, str(count), *figures, shares)]
