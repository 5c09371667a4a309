"""The workflow's rules, gathered into stages that say what they are for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_OTHERS = "Checking and comparing the clusters"
_RULES = {
    "Reading the data": (
        *("download", "check_inputs", "read_expression", "read_annotations"),
        *("read_interactions", "record_run"),
    ),
    "Finding the genes that change": ("test_genes", "rank_genes", "select_genes"),
    "Clustering the genes": (
        *("measure_distances", "build_network", "direct_edges", "sweep_network", "find_modules"),
    ),
    "Describing the clusters": ("enrich_clusters", "describe_modules", "fit_curves"),
    _OTHERS: (),
    "Writing tables, figures and the report": (
        *("tabulate_clusters", "tabulate_answer", "build_report", "reproduce_paper"),
        *("plot_overview", "plot_condition", "plot_details", "plot_study"),
    ),
}
_NO_WORK = ("total", "everything", "all", "all_tables", "all_figures")


@dataclass
class Stage:
    """Counts jobs, by their ids."""

    title: str
    total: int
    running: set[int] = field(default_factory=set)
    done: set[int] = field(default_factory=set)

    @property
    def is_done(self) -> bool:
        return len(self.done) == self.total


def title_of(rule: str) -> str | None:
    if rule in _NO_WORK:
        return None
    return next((title for title, rules in _RULES.items() if rule in rules), _OTHERS)


def plan_stages(jobs: Mapping[str, int]) -> dict[str, Stage]:
    """From the number of jobs of each rule: the stages that have any, by title."""
    totals = {t: sum(n for rule, n in jobs.items() if title_of(rule) == t) for t in _RULES}
    return {title: Stage(title, total) for title, total in totals.items() if total}
