"""The contrasts of published count studies against limma-voom's. `contrasts.py STUDY...`."""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from common import print_table
from limma import LimmaTask, indicators, run_limma, with_full_rank
from published import Published

from coexscale.inputs.formats.times import parse_time


def agreement(study: Published, sample_weights: bool, limma_weighs: bool) -> list[str]:
    run = study.run(filter={"method": "test", "genes": 3}, sample_weights=sample_weights)
    table = run.table("genes/contrasts.parquet")
    sheet = study.samples.assign(time=[parse_time(time).value for time in study.samples["time"]])
    samples = sheet.drop_duplicates("column").set_index("column")
    cells = indicators([*zip(samples["condition"], samples["time"], strict=True)])
    cell_of = {
        (row.condition, row.time): cells[samples.index.get_loc(row.column)]
        for row in sheet.itertuples()
    }
    table["test"] = table["condition"] + " " + table["time"].astype(str) + " " + table["against"]
    tests = {}
    for row in table.drop_duplicates("test").itertuples():
        other = (row.condition, 0) if row.against == "baseline" else (row.against, row.time)
        tests[row.test] = (cell_of[row.condition, row.time] - cell_of[other])[None]
    design = np.hstack([cells, *(indicators(samples[c]) for c in study.settings["covariates"])])
    counts = study.expression.groupby(level=0).sum().loc[table["gene"].unique(), samples.index]
    weights = run.table("inputs/sample_quality.parquet").groupby("column")["weight"].first()
    task = LimmaTask(
        counts, with_full_rank(design), tests, {"given_weight": weights} if limma_weighs else {}
    )
    both = table.merge(run_limma([task])[0], on=["gene", "test"], suffixes=("", "_limma"))
    figures = pd.DataFrame(
        (
            rows["log2_change"].corr(rows["change"]),
            rows["p_value"].corr(rows["p_value_limma"], method="spearman"),
        )
        for _, rows in [("all", both), *both.groupby("test")]
    )
    return [
        f"{study.folder.name} ({len(tests)})",
        str((weights < 1).sum()) if sample_weights else "off",
        "voom, given those weights" if limma_weighs else "voom",
        *(f"{column[0]:.3f} ({column[1:].min():.3f})" for _, column in figures.items()),
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    studies = [Published.read(Path(folder).resolve()) for folder in sys.argv[1:]]
    choices = ((False, False), (True, False), (True, True))
    print_table(
        ("study (contrasts)", "samples weighted down", "limma", "log2 change", "p-value"),
        (agreement(study, *choice) for study in studies for choice in choices),
    )
