"""One sweep as DataFrames."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from coexscale.errors import InputError
from coexscale.results.sweeps import Partition, recommendation
from coexscale.stability.scales import Sweep, nearest_to_count
from coexscale.text import reasons


@dataclass(frozen=True)
class Clustering:
    """Every clustering of one set of genes, from fine to coarse.

    `cluster`, `Run.clustering` and `Run.modules` return it. Clusters are numbered from 1, as the
    setting `cluster_order` says. Within one condition, a gene that is not differentially expressed
    or not measured there has the cluster 0.

    Attributes
    ----------
    scales : DataFrame
        A row for each clustering, with its `markov_time`, `n_clusters` and `reproducibility`, and
        whether it is `selected` or `recommended`.
    genes : Index
        The genes that were chosen for clustering.
    excluded : DataFrame
        Every other `gene`, with the `reason` why it was left out.

    Examples
    --------
    >>> run.modules().scales.query("recommended")["n_clusters"].tolist()
    [6]
    """

    scales: pd.DataFrame
    genes: pd.Index
    excluded: pd.DataFrame
    _sweep: Sweep = field(repr=False)

    @property
    def clusters(self) -> pd.DataFrame:
        """The selected clusterings side by side.

        Returns
        -------
        DataFrame
            A row for each gene and a column for each selected clustering, coarsest first. The
            column `k6` holds each gene's cluster when there are 6.

        Examples
        --------
        >>> run.modules().clusters["k6"].nunique()
        6
        """
        rows = np.flatnonzero(self.scales["selected"])[::-1]
        return self._per_gene(
            {f"k{self._sweep.n_clusters[k]}": self._sweep.labels[k] + 1 for k in rows}
        )

    @property
    def recommended(self) -> pd.DataFrame | None:
        """The recommended clustering.

        Returns
        -------
        DataFrame or None
            Each gene's `cluster`, `confidence` and `membership`, as from `nearest`. It is None if
            no clustering is recommended, and `reason` then says why.

        Examples
        --------
        >>> run.modules().recommended.attrs["n_clusters"]
        6
        """
        rows = np.flatnonzero(self.scales["recommended"])
        return self._partition(rows[0]) if len(rows) else None

    @property
    def reason(self) -> str:
        """Why the recommended clustering was chosen, or why there is none.

        Returns
        -------
        str
            One sentence.

        Examples
        --------
        >>> run.modules().reason.partition(": ")[2]
        'the genes fall into this many distinct groups.'
        """
        summary = {name: column.to_numpy() for name, column in self.scales.items()}
        return reasons.reason(recommendation(summary))

    def nearest(self, n_clusters: int) -> pd.DataFrame:
        """Give the clustering whose number of clusters is nearest to the one that you want.

        Parameters
        ----------
        n_clusters : int
            How many clusters you want.

        Returns
        -------
        DataFrame
            Each gene's `cluster`, `confidence` and `membership`. Its `attrs` hold the clustering's
            row of `scales`, such as its actual `n_clusters`.

        Examples
        --------
        >>> run.modules().nearest(6)["cluster"].nunique()
        6
        """
        sweep = self._sweep
        if not len(sweep.times):
            raise InputError(self.reason)
        return self._partition(nearest_to_count(sweep.n_clusters, sweep.mean_vi, n_clusters))

    def per_gene(self, partition: Partition) -> pd.DataFrame:
        """Not public: one clustering, in the form that `nearest` gives."""
        figures = {name: getattr(partition, name) for name in ("confidence", "membership")}
        return self._per_gene({"cluster": partition.labels + 1} | figures)

    def _partition(self, row: int) -> pd.DataFrame:
        partition = self.per_gene(Partition.of(self._sweep, row))
        partition.attrs = self.scales.iloc[row].to_dict()
        return partition

    def _per_gene(self, columns: dict[str, np.ndarray]) -> pd.DataFrame:
        return self.genes.to_frame()[[]].assign(**columns)
