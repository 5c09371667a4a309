"""The size of a study, as far as it is known before any job has run."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coexscale.inputs.sources import named_sources

_GENES_PER_THREAD = 2500


def planned_genes(settings: Mapping[str, Any]) -> int:
    """At least as many as will be clustered, unless `gene_list` is yet to be downloaded."""
    source = named_sources(settings).get("gene_list")
    genes = settings["filter"]["genes"]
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


def exact_stability_mb(nodes: int, settings: Mapping[str, Any], threads: int) -> float:
    """The decomposition of a directed walk, and the dense matrices that each thread holds."""
    if settings["stability"] != "exact":
        return 0
    return min(nodes, settings["limits"]["exact_genes"]) ** 2 * (130 + 80 * threads) / 1e6
