"""One sweep as DataFrames."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from coexscale.errors import InputError
from coexscale.results.legend import reworded
from coexscale.stability.scales import Sweep, nearest_to_count

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Clustering:
    """The clusters of one condition, or the modules across conditions, at every scale.

    Clusters are numbered from 1, as `cluster_order` says. A gene that does not change in the
    condition, or is not measured there, has 0.

    Attributes
    ----------
    scales : DataFrame
        A row per Markov time, from fine to coarse, with its `reproducibility`.
    genes : Index
        The genes that were chosen for clustering.
    excluded : DataFrame
        Every other `gene`, and the `reason`.

    Examples
    --------
    >>> found = coexscale.cluster(frame, sweep={"restarts": 10})
    >>> len(found.genes)
    144
    """

    scales: "pd.DataFrame"
    genes: "pd.Index"
    excluded: "pd.DataFrame"
    _sweep: Sweep = field(repr=False)

    @property
    def clusters(self) -> "pd.DataFrame":
        """A row per gene and a column per selected scale, coarsest first.

        Examples
        --------
        >>> "k12" in run.clustering("heat").clusters
        True
        """
        rows = np.flatnonzero(self.scales["selected"])[::-1]
        return self._per_gene(
            {f"k{self._sweep.n_clusters[k]}": self._sweep.labels[k] + 1 for k in rows}
        )

    @property
    def recommended(self) -> "pd.DataFrame | None":
        """The genes at the recommended scale, as from `nearest`, or None if there is none.

        Examples
        --------
        >>> run.modules().recommended.attrs["n_clusters"]
        12
        """
        rows = np.flatnonzero(self.scales["recommended"])
        return self._partition(rows[0]) if len(rows) else None

    @property
    def reason(self) -> str:
        """Why that scale is recommended, or why none is.

        Examples
        --------
        >>> run.modules().reason.partition(":")[0]
        '12 clusters are recommended'
        """
        stored = max(self.scales["reason"], default="There are no clusters: too few genes change.")
        return reworded(stored)

    def nearest(self, n_clusters: int) -> "pd.DataFrame":
        """Give the partition whose number of clusters is nearest to the one you want.

        Parameters
        ----------
        n_clusters : int
            How many clusters you want.

        Returns
        -------
        DataFrame
            Each gene's `cluster`, `confidence` and `membership`. Its `attrs` hold the row of
            `scales`.

        Examples
        --------
        >>> run.clustering("heat").nearest(3)["cluster"].value_counts().tolist()
        [48, 48, 48]
        """
        sweep = self._sweep
        if not len(sweep.times):
            raise InputError(self.reason)
        return self._partition(nearest_to_count(sweep.n_clusters, sweep.mean_vi, n_clusters))

    def per_gene(self, scale: Sweep) -> "pd.DataFrame":
        """Not public: one row of a sweep, in the form that `nearest` gives."""
        figures = {name: getattr(scale, name)[0] for name in ("confidence", "membership")}
        return self._per_gene({"cluster": scale.labels[0] + 1} | figures)

    def _partition(self, row: int) -> "pd.DataFrame":
        partition = self.per_gene(self._sweep[np.array([row])])
        partition.attrs = self.scales.iloc[row].to_dict()
        return partition

    def _per_gene(self, columns: dict[str, np.ndarray]) -> "pd.DataFrame":
        return self.genes.to_frame()[[]].assign(**columns)
