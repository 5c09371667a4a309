"""The cores, memory and time of jobs, from what is known of a study before any has run."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from coexscale.inputs.sources import named_sources
from coexscale.settings import Settings

Resource = Callable[[Any, int], int]

_BASE_MB, _BASE_MINUTES = 1000, 10
_GENES_PER_THREAD = 2500
_BYTES_PER_VALUE, _TRANSCRIPTOME = 4, 20_000


def planned_genes(settings: Settings, mb_per_sample: float) -> int:
    """Estimate how many genes will be clustered: from a list, a quota or the tables' size."""
    source = named_sources(settings).get("gene_list")
    genes = settings["filter"]["genes"] or min(
        math.ceil(mb_per_sample * 1e6 / _BYTES_PER_VALUE), _TRANSCRIPTOME
    )
    if source and Path(source.path).is_file():
        content = Path(source.path).read_bytes()
        # Packed lists show no line ends, so their size stands in.
        genes = max(content.count(b"\n"), content.count(b"\r"), len(content) // 20)
    return min(genes, settings["limits"]["genes"])


def useful_threads(genes: int, most: int) -> int:
    """A small job spends much of its time starting up, so it is best run beside others."""
    return max(1, min(most, math.ceil(genes / _GENES_PER_THREAD)))


def sweep_threads(genes: int, sweeps: int, most: int) -> int:
    """Sweeps take the longest, so a study with few of them shares the cores among those."""
    return max(useful_threads(genes, most), most // sweeps)


def exact_stability_mb(nodes: int, settings: Settings, threads: int) -> float:
    """The memory for a directed walk's decomposition and for each thread's dense matrices."""
    if settings["stability"] != "exact":
        return 0
    return min(nodes, settings["limits"]["exact_genes"]) ** 2 * (130 + 80 * threads) / 1e6


def memory(extra_mb: float = 0) -> Resource:
    return _doubling(_BASE_MB + extra_mb)


def minutes(extra: float = 0) -> Resource:
    return _doubling(_BASE_MINUTES + extra)


def _doubling(first: float) -> Resource:
    """Each retry gets twice as much."""
    return lambda wildcards, attempt: round(first * 2 ** (attempt - 1))
