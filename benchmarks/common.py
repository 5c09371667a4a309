"""What the benchmarks share."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from coexscale.profiles import Profiles
from coexscale.simulate import Simulation

Result = TypeVar("Result")


def timed(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    start = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - start


def simulated_profiles(simulation: Simulation) -> dict[str, Profiles]:
    return {
        name: Profiles.from_matrix(table.columns.to_numpy(), table.to_numpy())
        for name, table in simulation.tables.items()
    }


def cell(values: Iterable[float]) -> str:
    return " / ".join(f"{value:.2f}" for value in values)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As Markdown, a row as soon as it is known."""
    print("|", " | ".join(header), "|\n|" + "---|" * len(header))
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()
