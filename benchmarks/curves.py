"""Genes that curves find in published studies, and with their times shuffled. `curves.py STUDY...`.

Each time keeps only its first sample.
"""

import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import print_table
from published import Published

from coexscale import test_genes

SHUFFLES = 20


def changing_genes(study: Published) -> tuple[int, int]:
    settings = study.settings | {"time_model": "curve", "covariates": []}
    choice = (
        test_genes(study.expression, study.samples, **settings).notes_in("notes").facts("choice")
    )
    return choice["changing"], choice["tested"]


def row(folder: Path) -> list[str]:
    study = Published.read(folder)
    samples, generator = study.samples.drop_duplicates("time"), np.random.default_rng(0)
    shuffled = (
        samples.assign(time=generator.permutation(samples["time"])) for _ in range(SHUFFLES)
    )
    (changing, tested), *in_noise = (
        changing_genes(replace(study, samples=sheet)) for sheet in (samples, *shuffled)
    )
    counts = sorted(count for count, _ in in_noise if count)
    return [
        folder.name,
        str(len(samples)),
        f"{changing:,} of {tested:,}",
        f"{SHUFFLES - len(counts)} of {SHUFFLES}",
        ", ".join(map(str, counts)),
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    header = ("study", "times", "genes found", "shuffles with none", "genes in the others")
    print_table(header, (row(Path(folder).resolve()) for folder in sys.argv[1:]))
