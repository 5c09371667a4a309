"""What a user may choose about the overview, checked against the answer that it shows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.colors import is_color_like

from coexscale.errors import InputError
from coexscale.inputs.messages import choices, some
from coexscale.results.answer import Answer
from coexscale.results.courses import FittedCourse


@dataclass(frozen=True)
class Look:
    """The user's choices. `parent` is a cluster to draw as subclusters; `marks` labels genes."""

    parent: str = ""
    names: Mapping[str, str] = field(default_factory=dict)
    colours: Mapping[str, str] = field(default_factory=dict)
    order: Sequence[str] = ()
    marks: Mapping[int, str] = field(default_factory=dict)

    def ordered(self, courses: list[FittedCourse]) -> list[FittedCourse]:
        """The courses in the chosen order, followed by any that `order` does not name."""
        names = [*self.order, *(course.condition for course in courses)]
        return sorted(courses, key=lambda course: names.index(course.condition))

    def check(self, answer: Answer) -> None:
        if not (clusters := [cluster.name for cluster in answer.within()]):
            return
        conditions = [course.condition for course in answer.courses]
        _require("colours", self.colours, conditions)
        _require("order", self.order, conditions)
        _require("subclusters", filter(None, [self.parent]), clusters)
        if wrong := [str(colour) for colour in self.colours.values() if not is_color_like(colour)]:
            raise InputError(f"{some(wrong)} is not a colour. Write it like `teal` or `#0077BB`.")
        if not answer.within(self.parent):
            divided = some((name for name in clusters if answer.within(name)), 12, "")
            others = f"These clusters have some: {divided}." if divided else "No cluster has any."
            raise InputError(
                f"Cluster {self.parent} has no subclusters that are reproducible. {others}"
            )
        _require("names", self.names, [cluster.name for cluster in answer.within(self.parent)])


def _require(option: str, given: Iterable[str], known: list[str]) -> None:
    for name in given:
        if name not in known:
            raise InputError(
                f"`{option}` names `{name}`, which is not in this figure. {choices(name, known)}"
            )


def find_genes(
    answer: Answer, names: Sequence[str], parent: str
) -> tuple[dict[int, str], list[str]]:
    """The labels of the named genes by their row in the answer, and the names not in the figure.

    A name is an id or a symbol. Case matters only where it tells two genes apart. Text that is not
    a gene's name is split at its commas.
    """
    run = answer.run
    all_genes = np.r_[run.model.genes, run.columns("genes/left_out")["gene"]]
    exact, folded = defaultdict(set), defaultdict(set)
    for gene, symbol in zip(all_genes, run.symbols(all_genes), strict=True):
        for name in (gene, symbol):
            exact[name].add(gene)
            folded[name.casefold()].add(gene)
    parts = [part for name in names for part in ([name] if name in exact else name.split(","))]
    wanted = filter(None, map(str.strip, parts))
    matches = {name: exact.get(name) or folded[name.casefold()] for name in wanted}
    if unknown := [name for name, genes in matches.items() if not genes]:
        raise InputError(
            f"{run.outdir} has no gene {some(unknown)}. Use ids or symbols as in genes.tsv."
        )
    shown = {answer.ids[row]: int(row) for cluster in answer.within(parent) for row in cluster.rows}
    rows = sorted(shown[gene] for gene in shown.keys() & set().union(*matches.values()))
    missing = [name for name, genes in matches.items() if not genes & shown.keys()]
    return {row: answer.symbols[row] for row in rows}, missing
