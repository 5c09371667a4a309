"""The best enriched terms of each cluster, for the page."""

import numpy as np

from coexscale.results.display import DisplayScale
from coexscale.results.tables import Columns, where

_TERMS_PER_CLUSTER = 12


class TermLists:
    """Terms are numbered as they are first listed, so that the page holds each name once."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[str, str, str], int] = {}

    @property
    def listed(self) -> list[tuple[str, str, str]]:
        """Id, name and aspect."""
        return list(self._numbers)

    def of(self, scale: DisplayScale, enrichment: Columns) -> list[dict]:
        found = where(enrichment, markov_time=scale.markov_time)
        lists = []
        for cluster in range(len(scale.sizes)):
            rows = np.flatnonzero(found["cluster"] == cluster + 1)
            best = [self._entry(found, row) for row in rows[:_TERMS_PER_CLUSTER]]
            lists.append({"total": len(rows), "best": best})
        return lists

    def _entry(self, found: Columns, row: int) -> tuple:
        term = (found["term"][row], found["name"][row], found["aspect"][row])
        number = self._numbers.setdefault(term, len(self._numbers))
        q_value = float(f"{found['q_value'][row]:.2g}")
        return number, found["overlap"][row], found["term_size"][row], q_value
