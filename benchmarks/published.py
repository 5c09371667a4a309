"""A folder of published studies, and the gene sets that judge their clusters.

Each study is a folder with `samples.tsv` and `study.yaml`. The latter gives `values`, `organism`,
`truth_key` (`gene` or `symbol`) and any `control` or `reference`. A `subject` or `batch` column is
a covariate. Gene sets lie in `../truth/<organism>/`, as `go_bp.gmt.gz` and `pathways.gmt.gz`.
"""

import gzip
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from scipy import sparse

from coexscale import Run, cluster_study

_SET_SIZES = (5, 300)


@dataclass(frozen=True)
class Published:
    folder: Path
    facts: dict[str, Any]
    expression: pd.DataFrame
    samples: pd.DataFrame
    symbols: pd.Series

    @classmethod
    def read(cls, folder: Path) -> "Published":
        samples = pd.read_csv(folder / "samples.tsv", sep="\t", dtype=str)
        table = pd.read_csv(folder / samples["file"][0], sep="\t", index_col=0)
        names = table.get("symbol", table.index.to_series())
        facts = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))
        values = table[samples["column"].unique()]
        return cls(folder, facts, values, samples, names[~names.index.duplicated()])

    @property
    def settings(self) -> dict[str, Any]:
        design = {
            key: self.facts[key] for key in ("values", "control", "reference") if key in self.facts
        }
        return design | {"covariates": [c for c in ("subject", "batch") if c in self.samples]}

    def run(self, **settings: Any) -> Run:
        return cluster_study(self.expression, self.samples, **self.settings | settings)

    def gene_sets(self, name: str, genes: np.ndarray) -> sparse.csc_array:
        """Genes × the sets that hold 5 to 300 of them."""
        keys = self.symbols[genes] if self.facts["truth_key"] == "symbol" else genes
        rows = pd.Series(np.arange(len(genes))).groupby(np.asarray(keys)).agg(list).to_dict()
        file = self.folder.parents[1] / "truth" / self.facts["organism"] / f"{name}.gmt.gz"
        with gzip.open(file, "rt", encoding="utf-8") as lines:
            listed = (set(line.rstrip("\n").split("\t")[2:]) for line in lines)
            sets = [[row for key in names for row in rows.get(key, ())] for names in listed]
        sets = [gene_set for gene_set in sets if _SET_SIZES[0] <= len(gene_set) <= _SET_SIZES[1]]
        ends = np.cumsum([0, *map(len, sets)])
        members = np.array([row for gene_set in sets for row in gene_set], int)
        return sparse.csc_array((np.ones(ends[-1]), members, ends), (len(genes), len(sets)))


def studies_in(folder: Path) -> list[Path]:
    return sorted(file.parent for file in folder.resolve().glob("*/study.yaml"))
