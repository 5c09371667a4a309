import argparse
from pathlib import Path

from coexscale.simulate import simulate_counts, write_counts, write_example

parser = argparse.ArgumentParser(
    prog="python -m coexscale.simulate", description="Write a simulated study."
)
parser.add_argument("folder", type=Path)
parser.add_argument("--counts", action="store_true", help="RNA-seq with donors and a mock")
arguments = parser.parse_args()
if arguments.counts:
    write_counts(arguments.folder, simulate_counts())
else:
    write_example(arguments.folder)
