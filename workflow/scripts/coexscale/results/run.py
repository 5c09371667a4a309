"""The one reader of a run. The API, the exports, the figures and the report all go through it."""

import html
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from coexscale.errors import InputError
from coexscale.results.answer import TABLES, Answer
from coexscale.results.clustering import Clustering
from coexscale.results.condition import ConditionResults
from coexscale.results.run_tables import RunTables
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Table, read_frame, where

if TYPE_CHECKING:
    import pandas as pd


class Run(RunTables):
    """The results of one study, which `load` and `cluster_study` return.

    Printing a run shows its summary. Tables are read as they are needed, so the results of one
    condition can be opened before the others are finished.

    Parameters
    ----------
    outdir : str or Path
        The results folder.
    held : dict, optional
        The tables of a run in memory. Only `cluster_study` passes them.

    Attributes
    ----------
    outdir : Path
        The results folder. For a run in memory it is only a name.
    conditions : list of str
        The names of the clustered conditions, sorted. A control is not among them.

    Examples
    --------
    >>> run.conditions
    ['interferon', 'virus']
    """

    # Decides the answer of a run that stored none. api.py sets it: results/ cannot import a stage.
    decide: ClassVar[Callable[["Run"], Mapping[str, Table]] | None] = None

    @cached_property
    def record(self) -> dict[str, Any]:
        """The settings behind the results, as in `run.json`.

        Returns
        -------
        dict
            The `config` with every default filled in, and the `seed`. A run on disk also has the
            `versions` of the software and the checksums of its inputs.

        Examples
        --------
        >>> run.record["config"]["filter"]["max_q"]
        0.05
        """
        return super().record

    @cached_property
    def answer(self) -> Answer:
        """The recommended clustering, or the one that the setting `clusters` asks for.

        Returns
        -------
        Answer
            Its `genes`, `clusters` and `enrichment`, each as a DataFrame.

        Examples
        --------
        >>> int(run.answer.genes["cluster"].max())
        6
        """
        if Run.decide and not self.has("answer/scale"):
            return Answer(self, Run.decide(self))
        return Answer(self, {name: self.stored(f"answer/{name}") for name in TABLES})

    def __repr__(self) -> str:
        """The summary that ends a run, if it has come that far."""
        with suppress(InputError):
            return self._text("summary.txt")
        return f"coexscale run in {self.outdir}, of {', '.join(self.conditions)}"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def table(self, name: str, condition: str | None = None) -> "pd.DataFrame":
        """Read any Parquet table of the run.

        Parameters
        ----------
        name : str
            The table's path in the results folder or, with `condition`, in that condition's folder.
        condition : str, optional
            The name or the folder of a condition.

        Returns
        -------
        DataFrame
            The whole table.

        Examples
        --------
        >>> list(run.table("genes/overall.parquet"))
        ['gene', 'log2_change', 'p_value', 'q_value']
        >>> list(run.table("response/network.parquet", condition="virus"))
        ['source', 'target', 'distance', 'weight']
        """
        folder = f"conditions/{self.condition(condition).folder}/" if condition else ""
        return read_frame(self._find(f"{folder}{name}"))

    def clustering(
        self, condition: str, distance: str | None = None, variant: str = "undirected"
    ) -> Clustering:
        """Give every clustering of the genes that are differentially expressed in one condition.

        Parameters
        ----------
        condition : str
            The name or the folder of the condition.
        distance : {"response", "cosine", "gp"}, optional
            One of the run's `distances`. The default is the first of them.
        variant : {"undirected", "directed", "directed_csi"}, optional
            One of the run's `variants`.

        Returns
        -------
        Clustering
            The clusterings from fine to coarse, and the recommended one.

        Examples
        --------
        >>> run.clustering("virus").recommended.attrs["n_clusters"]
        5
        """
        tables = self.condition(condition).sweep_tables(distance or self.distances[0], variant)
        return self._clustering(tables)

    def modules(self) -> Clustering:
        """Give every clustering of the genes across all conditions.

        Returns
        -------
        Clustering
            The clusterings from fine to coarse, and the recommended one.

        Examples
        --------
        >>> run.modules().recommended["cluster"].nunique()
        6
        """
        return self._clustering(self.sweep_tables("modules"))

    # What follows serves the rest of the library, and is not public.

    def condition(self, name: str) -> ConditionResults:
        row = where(
            self._conditions, **{"condition" if name in self.conditions else "folder": name}
        )
        if "control" in row["role"]:
            raise InputError(
                f"`{name}` is the control of {self.outdir}, and a control is not clustered."
            )
        if not len(row["folder"]):
            known = ", ".join(f"`{other}`" for other in self.conditions)
            raise InputError(f"{self.outdir} has no condition `{name}`. Choose from {known}.")
        return ConditionResults(row["condition"][0], row["time_unit"][0], row["folder"][0], self)

    def _clustering(self, tables: SweepTables) -> Clustering:
        import pandas as pd  # slow to import, and jobs do without it

        genes = pd.Index(self.columns("genes/selected")["gene"], name="gene")
        return Clustering(
            pd.DataFrame(tables.scales()),
            genes,
            self.table("genes/left_out.parquet"),
            tables.read(),
        )
