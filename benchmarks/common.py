"""What the benchmarks share."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import psutil

from coexscale.profiles import Profiles
from coexscale.simulate import Simulation

Result = TypeVar("Result")


def timed(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    start = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - start


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def cost_of(
    words: Sequence[object], folder: Path, variables: Mapping[str, str] | None = None
) -> Cost:
    """A command's wall time and peak memory. If it fails, this ends with its output."""
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        run = psutil.Popen(
            list(map(str, words)), cwd=folder, env=variables, stdout=output, stderr=output
        )
        while run.returncode is None:
            peak = max(peak, _resident_bytes(run))
            with suppress(psutil.TimeoutExpired):
                run.wait(0.2)
        if run.returncode:
            output.seek(0)
            sys.exit(f"{subprocess.list2cmdline(run.args)} failed:\n{output.read()}")
    return Cost(time.perf_counter() - start, peak / 1e9)


def _resident_bytes(process: psutil.Process) -> int:
    """The memory of a process and its children. Shared libraries count once for each of them."""
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += member.memory_info().rss
    return total


def simulated_profiles(simulation: Simulation) -> dict[str, Profiles]:
    return {
        name: Profiles.from_matrix(table.columns.to_numpy(), table.to_numpy())
        for name, table in simulation.tables.items()
    }


def cell(values: Iterable[float]) -> str:
    return " / ".join(f"{value:.2f}" for value in values)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print("|", " | ".join(header), "|\n|" + "---|" * len(header))
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()
