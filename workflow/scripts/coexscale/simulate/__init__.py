"""Simulated studies with planted truth. `python -m coexscale.simulate [--counts] FOLDER`."""

from coexscale.simulate.counts import CountStudy, simulate_counts, write_counts
from coexscale.simulate.ratios import (
    COARSE,
    FINE,
    MINUTES,
    Simulation,
    simulate,
    write_annotations,
    write_example,
    write_tables,
)

__all__ = [
    "COARSE",
    "FINE",
    "MINUTES",
    "CountStudy",
    "Simulation",
    "simulate",
    "simulate_counts",
    "write_annotations",
    "write_counts",
    "write_example",
    "write_tables",
]
