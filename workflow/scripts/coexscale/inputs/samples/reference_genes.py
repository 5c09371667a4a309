"""The rows that `reference_genes` names, and those that look like spike-ins."""

import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

import numpy as np

from coexscale.errors import InputError
from coexscale.genes.logarithms import MOST_CYCLES
from coexscale.inputs.messages import choices, some
from coexscale.settings import Settings

_SPIKE_IN = re.compile(r"(^|[\W_])(ERCC[-_.]\d{5}|SIRV\d+|spike[-_. ]?in)", re.IGNORECASE)


def reference_rows(
    settings: Settings,
    genes: np.ndarray,
    symbols: Mapping[str, str],
    values: np.ndarray,
    labels: Sequence[str],
) -> list[int]:
    """Return the reference genes' rows. A name that is no id or symbol is tried as a pattern."""
    rows: set[int] = set()
    names = [(gene, symbols.get(gene, gene)) for gene in genes if settings["reference_genes"]]
    for wanted in map(str, settings["reference_genes"]):
        matches = [row for row, pair in enumerate(names) if wanted in pair] or [
            row for row, pair in enumerate(names) if any(fnmatchcase(name, wanted) for name in pair)
        ]
        if not matches:
            raise InputError(
                f"`reference_genes` in the config names `{wanted}`, which is in no table. "
                + choices(wanted, genes)
            )
        is_seen = (values[matches] <= MOST_CYCLES).all(axis=0)
        if settings["values"] == "ct" and not is_seen.all():
            raise InputError(
                f"The reference gene `{wanted}` lacks a Ct value in some samples: it is blank or "
                f"above {MOST_CYCLES} in {some(np.array(labels)[~is_seen])}. Take it out of "
                "`reference_genes`, or delete those samples from the sample sheet."
            )
        rows.update(matches)
    return sorted(rows)


def are_spike_ins(genes: np.ndarray, symbols: Mapping[str, str]) -> np.ndarray:
    return np.array([bool(_SPIKE_IN.search(f"{gene} {symbols.get(gene, '')}")) for gene in genes])
