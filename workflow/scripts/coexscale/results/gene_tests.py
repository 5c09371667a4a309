"""The tests of a run, read for display."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.results.run import Run
from coexscale.results.tables import read_table

_FIGURES = ("log2_change", "p_value", "q_value")
_BINS = 20


@dataclass(frozen=True)
class GeneTest:
    """One test of every usable gene, with NaN for those that it could not take."""

    name: str
    condition: str
    log2_change: np.ndarray
    p_value: np.ndarray
    q_value: np.ndarray

    @property
    def tested(self) -> np.ndarray:
        return np.isfinite(self.p_value)

    def passes(self, rule: Mapping[str, Any]) -> np.ndarray:
        return (self.q_value < rule["max_q"]) & (self.log2_change >= np.log2(rule["min_change"]))

    def histogram(self) -> np.ndarray:
        return np.histogram(self.p_value[self.tested], _BINS, (0, 1))[0]


def overall_test(run: Run) -> GeneTest:
    """Whether a gene changes in any condition: the test that chooses the genes."""
    table = run.columns("genes/overall")
    return GeneTest("overall", "", *(table[name] for name in _FIGURES))


def read_tests(run: Run) -> list[GeneTest]:
    """Each condition's `changes`, then each one's `differs`."""
    table, genes, tests = read_table(run.stored("genes/tests")), run.model.genes, []
    rows = pc.index_in(table["gene"], pa.array(genes, pa.string())).to_numpy()
    figures = np.array([table[name].to_numpy() for name in _FIGURES])
    for name in ("changes", "differs"):
        is_kind = pc.equal(table["test"], name)
        for condition in table["condition"].filter(is_kind).unique().to_pylist():
            own = pc.and_(is_kind, pc.equal(table["condition"], condition)).to_numpy()
            grid = np.full((len(_FIGURES), len(genes)), np.nan)
            grid[:, rows[own]] = figures[:, own]
            tests.append(GeneTest(name, condition, *grid))
    return tests


def compared_with(run: Run) -> str | None:
    """The condition that `differs` sets the others against."""
    return run.model.role("control") or run.model.role("reference")
