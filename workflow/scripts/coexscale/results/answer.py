"""The one partition that a run gives as its answer, with all that is shown beside it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexscale.inputs.formats.times import UNIT_MINUTES
from coexscale.profiles import interpolated
from coexscale.results import schemas
from coexscale.results.annotations import read_symbols
from coexscale.results.run import Run
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Columns, positions, read_columns, where
from coexscale.stability.scales import Sweep, nearest_to_count


@dataclass(frozen=True)
class Course:
    """One condition. `levels` is genes × `times` in log2, and NaN where unmeasured.

    `origin` is each gene's level where its changes start: at `start`, which is a condition and a
    time in `unit`. Log ratios have no `start`. The control is not subtracted.
    """

    condition: str
    role: str
    against: str | None  # its control, or else the reference
    times: np.ndarray
    unit: str
    levels: np.ndarray
    below_limit: np.ndarray
    origin: np.ndarray
    start: tuple[str, float] | None


@dataclass(frozen=True)
class Answer:
    """A scale of the modules, or of one `condition`. `row` is None if there is none to show."""

    run: Run
    condition: str | None
    summary: Columns
    row: int | None
    _sweep: Sweep

    @classmethod
    def of(cls, run: Run, condition: str | None = None, n_clusters: int | None = None) -> "Answer":
        """By default the recommended modules, or the recommended clusters of the only condition."""
        if condition or len(run.conditions) == 1:
            condition = run.condition(condition or run.conditions[0]).name
        tables = _tables(run, condition)
        summary = tables.scales()
        rows = np.flatnonzero(summary["recommended"]).tolist()
        if n_clusters and len(summary["n_clusters"]):
            rows = [nearest_to_count(summary["n_clusters"], summary["mean_vi"], n_clusters)]
        sweep = tables.read()[np.array(rows, int)]
        return cls(run, condition, summary, rows[0] if rows else None, sweep)

    @property
    def noun(self) -> str:
        return "cluster" if self.condition else "module"

    @property
    def is_recommended(self) -> bool:
        return self.row is not None and bool(self.summary["recommended"][self.row])

    @property
    def is_log_ratio(self) -> bool:
        """Such values are changes already, and have no baseline."""
        return not self.run.columns("inputs/cells")["baseline"].any()

    @property
    def reason(self) -> str:
        """Why the run recommends the scale that it does, or why none."""
        reason = max(self.summary["reason"], default="There are no clusters: too few genes change.")
        return reason.replace("clusters", f"{self.noun}s")

    @cached_property
    def scale(self) -> Sweep:
        """The one row, over `genes`; or no row."""
        return self._sweep.among(self._is_clustered)

    @cached_property
    def genes(self) -> np.ndarray:
        """Those in a cluster, sorted by id."""
        return self.run.selection.genes[self._is_clustered]

    @cached_property
    def symbols(self) -> np.ndarray:
        return self.symbols_of(self.genes)

    def symbols_of(self, genes: np.ndarray) -> np.ndarray:
        """A run in memory has read no annotation, and so has only its table's symbols."""
        name = "gene_symbols" if self.run.has("inputs/gene_symbols") else "symbols"
        return read_symbols(self.run.stored(f"inputs/{name}"), genes)

    @cached_property
    def members(self) -> list[np.ndarray]:
        """Per cluster its rows of `genes`: by membership, then by nearness to its mean profile."""
        if self.row is None:
            return []
        labels, scores = self.scale.labels[0], np.nan_to_num(np.hstack(self.z_scores))
        members = []
        for cluster in range(labels.max() + 1):
            own = np.flatnonzero(labels == cluster)
            away = np.linalg.norm(scores[own] - scores[own].mean(axis=0), axis=1)
            members.append(own[np.lexsort((away, -np.nan_to_num(self.scale.membership[0, own])))])
        return members

    @cached_property
    def courses(self) -> list[Course]:
        return self.courses_of(self.genes)

    def courses_of(self, genes: np.ndarray) -> list[Course]:
        """The reference first and the controls last. One condition comes with its control alone."""
        model, described = self.run.model, self.run.columns("inputs/conditions")
        comparisons, means, courses = model.comparisons, model.cell_means(genes), []
        below_limit = model.below_limit()[positions(model.genes, genes)]
        for name, role, unit in zip(
            *(described[k] for k in ("condition", "role", "typed_unit")), strict=True
        ):
            if self.condition and name not in (
                self.condition,
                comparisons.controls.get(self.condition),
            ):
                continue
            # A first sample that is treated already is no baseline, but its control's is.
            first = comparisons.controls[name] if comparisons.starts_treated(name) else name
            course, start, minutes = (
                model.courses[name],
                model.courses[first],
                UNIT_MINUTES.get(unit, 1),
            )
            courses.append(
                Course(
                    name,
                    role,
                    comparisons.compared_with(name),
                    course.times / minutes,
                    unit,
                    course.of(means),
                    course.draws_on(below_limit),
                    start.origin(means),
                    None if start.baseline is None else (first, start.baseline / minutes),
                )
            )
        courses.sort(key=lambda course: ("reference", "", "control").index(course.role))
        served = [course.against for course in courses]
        return sorted(
            courses, key=lambda c: served.index(c.condition) if c.role == "control" else -1
        )

    @cached_property
    def z_scores(self) -> list[np.ndarray]:
        """Per course, its levels with gaps bridged, standardised per gene over all the courses."""
        blocks = [interpolated(course.times, course.levels) for course in self.courses]
        levels = np.hstack(blocks)
        centre, spread = np.nanmean(levels, axis=1)[:, None], np.nanstd(levels, axis=1)[:, None]
        return [(block - centre) / np.where(spread > 0, spread, 1) for block in blocks]

    def enrichment(self) -> Columns:
        """The rows of this scale, best first within a cluster. Only displayed scales have any."""
        if self.row is None or not self.run.has("inputs/terms"):
            return read_columns(schemas.MODULE_ENRICHMENT.empty_table())
        name = "enrichment" if self.summary["selected"][self.row] else "other_enrichment"
        time = self.scale.times[0]
        if self.condition is None:
            return where(self.run.columns(f"modules/{name}"), markov_time=time)
        table = read_columns(self.run.condition(self.condition).stored(name))
        return where(table, distance=self.run.distances[0], variant="undirected", markov_time=time)

    @property
    def _is_clustered(self) -> np.ndarray:
        if self.row is None:
            return np.zeros(len(self.run.selection.genes), bool)
        return self._sweep.labels[0] >= 0


def _tables(run: Run, condition: str | None) -> SweepTables:
    if condition is None:
        return run.sweep_tables("modules")
    return run.condition(condition).sweep_tables(run.distances[0], "undirected")
