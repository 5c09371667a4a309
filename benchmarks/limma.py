"""limma as a peer, through `limma.R`. It needs Debian's r-bioc-limma and r-cran-statmod."""

import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class LimmaTask:
    """Each test has rows over the first columns of `design`. `limma.R` explains the `options`."""

    values: pd.DataFrame
    design: np.ndarray
    tests: Mapping[str, np.ndarray]
    options: Mapping[str, Any] = field(default_factory=dict)

    def write(self, folder: Path) -> None:
        folder.mkdir()
        width, samples = self.design.shape[1], self.values.columns
        tests = {
            name: pd.DataFrame(np.pad(rows, ((0, 0), (0, width - rows.shape[1]))))
            for name, rows in self.tests.items()
        }
        tables = {
            "values": self.values,
            "design": pd.DataFrame(self.design, samples),
            "contrasts": pd.concat(tests).droplevel(1).rename_axis("test"),
            "options": pd.DataFrame({"counts": 1, "weigh": 0, **self.options}, samples),
        }
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.tsv", sep="\t", na_rep="NA")


def run_limma(tasks: Sequence[LimmaTask]) -> list[pd.DataFrame]:
    """Per task: gene, test, change and p_value."""
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, str(number)) for number in range(len(tasks))]
        for task, folder in zip(tasks, folders, strict=True):
            task.write(folder)
        script = Path(__file__).with_suffix(".R")
        subprocess.run(["Rscript", script, *folders], check=True, stdout=subprocess.DEVNULL)
        return [pd.read_csv(f / "results.tsv", sep="\t", dtype={"gene": str}) for f in folders]


def indicators(labels: Sequence[object] | pd.Series) -> np.ndarray:
    return pd.get_dummies(pd.factorize(pd.Series(labels))[0]).to_numpy(float)


def with_full_rank(columns: np.ndarray) -> np.ndarray:
    """The columns, less each one that earlier columns span."""
    kept: list[int] = []
    for column in range(columns.shape[1]):
        if np.linalg.matrix_rank(columns[:, [*kept, column]]) > len(kept):
            kept.append(column)
    return columns[:, kept]
