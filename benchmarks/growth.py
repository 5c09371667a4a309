"""How a run's time and memory grow with ten times the genes, and with ten times the samples."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import Cost, cost_of, print_table
from large_study import HOURS, write_large_study

COMMAND = sys.executable, "-m", "coexscale"
# Genes, donors, and the share of genes that respond.
SIZES = (6_000, 5, 1), (60_000, 5, 1), (20_000, 5, 0.25), (20_000, 50, 0.25)


def cost_of_run(genes: int, donors: int, responding: float) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        write_large_study(folder := Path(scratch), genes, donors, responding)
        cost_of([*COMMAND, "init", "counts.csv", "coldata.csv"], folder)
        return cost_of([*COMMAND, "run", "--cores=2"], folder)


def rows() -> Iterator[tuple[str, ...]]:
    cost_of_run(500, 3, 1)  # it compiles the kernels
    for genes, donors, responding in SIZES:
        cost = cost_of_run(genes, donors, responding)
        sizes = f"{genes:,}", f"{responding:.0%}", str(donors * len(HOURS))
        yield *sizes, f"{cost.seconds:.1f}", f"{cost.gigabytes:.2f}"


if __name__ == "__main__":
    print_table(("genes", "responding", "samples", "seconds", "GB"), rows())
