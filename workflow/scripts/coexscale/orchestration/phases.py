"""The workflow's rules, gathered into phases that say what they are for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_OTHERS = "Checking and comparing the clusters"
# How the names of each phase's rules begin.
_RULES = {
    "Reading the data": ("download", "fetch_", "check_", "read_", "record_"),
    "Finding the genes that change": ("test_genes", "rank_genes", "select_genes"),
    "Clustering the genes": ("measure_", "build_network", "direct_", "sweep_network", "find_"),
    "Describing the clusters": ("decide_", "enrich_", "describe_", "fit_curves"),
    _OTHERS: (),
    "Writing tables, figures and the report": ("tabulate_", "plot_", "build_report", "reproduce_"),
}
_NO_WORK = ("total", "everything", "all")


@dataclass
class Phase:
    """A group of rules, with the state of each of its jobs that has started."""

    title: str
    total: int
    states: dict[int, str] = field(default_factory=dict)

    def count(self, state: str) -> int:
        return list(self.states.values()).count(state)

    @property
    def is_done(self) -> bool:
        return self.count("done") == self.total


def title_of(rule: str) -> str | None:
    if rule.partition("_")[0] in _NO_WORK:
        return None
    return next((title for title, starts in _RULES.items() if rule.startswith(starts)), _OTHERS)


def plan_phases(jobs: Mapping[str, int]) -> dict[str, Phase]:
    """The phases that have jobs, by title, given the number of jobs of each rule."""
    totals = {t: sum(n for rule, n in jobs.items() if title_of(rule) == t) for t in _RULES}
    return {title: Phase(title, total) for title, total in totals.items() if total}
