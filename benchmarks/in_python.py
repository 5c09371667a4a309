"""From a study's files to its answer, as in a notebook. `in_python.py STUDY`."""

import sys
from pathlib import Path

import pandas as pd
import yaml

import coexscale

folder = Path(sys.argv[1])
facts = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))
samples = pd.read_csv(folder / "samples.tsv", sep="\t", dtype=str)
table = pd.read_csv(folder / samples["file"][0], sep="\t", index_col=0)
design = {key: facts[key] for key in ("values", "control", "reference") if key in facts}
if hasattr(coexscale.Run, "answer"):  # the preset that this release's `init` drafts
    design["preset"] = "analysis" if hasattr(coexscale, "test_genes") else "answer"
covariates = [name for name in ("subject", "batch") if name in samples]
run = coexscale.cluster_study(
    table[samples["column"].unique()], samples, covariates=covariates, threads=2, **design
)
print(len(run.modules().genes))
