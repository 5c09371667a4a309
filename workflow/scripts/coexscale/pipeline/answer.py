"""The stage that decides the answer: its clusters, subclusters, patterns and terms."""

import json
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_lowercase

import numpy as np

from coexscale.across.cascade import Responses
from coexscale.compiled.threads import single_blas_thread
from coexscale.evaluation.reproducibility import Halves, cluster_agreement
from coexscale.evaluation.subclusters import MOST_CLUSTERS, find_subclusters
from coexscale.pipeline.answer_genes import ClusteredGenes, gene_table
from coexscale.pipeline.cuts import Cut, Cutter
from coexscale.pipeline.enrichment import Enricher
from coexscale.pipeline.patterns import MeanCourse, describe_clusters
from coexscale.profiles import cluster_means
from coexscale.results import schemas
from coexscale.results.annotations import Knowledge
from coexscale.results.courses import Course
from coexscale.results.run import Run
from coexscale.results.tables import from_parts, from_rows
from coexscale.results.writing import Outputs
from coexscale.settings import Settings

_LEADING_GENES = 10


@dataclass(frozen=True)
class _Level:
    """The clusters, or all subclusters. `labels` counts them from 0 over the clustered genes."""

    labels: np.ndarray
    names: list[str]
    parents: list[str]
    reproducibility: np.ndarray

    @property
    def members(self) -> Iterator[np.ndarray]:
        return (np.flatnonzero(self.labels == label) for label in range(len(self.names)))


def decide_answer(run: Run, settings: Settings) -> Outputs:
    cutter, count = Cutter.of(run, settings), settings["clusters"]
    return describe_cut(cutter, cutter.exactly(count) if count else cutter.recommended())


def describe_cut(cutter: Cutter, cut: Cut) -> Outputs:
    """The answer's tables for one clustering."""
    run, settings = cutter.run, cutter.settings
    with single_blas_thread():
        genes = ClusteredGenes.of(run, cutter.condition, cut.scale)
        levels = _levels(cutter, cut) if len(genes.ids) else []
        knowledge = Knowledge(
            *(run.stored(f"inputs/{n}") for n in ("terms", "gene_terms", "gene_symbols"))
        )
        enricher = Enricher(genes.ids, run.model.genes, knowledge, settings)
        clusters, curves, terms = [], [], []
        for level in levels:
            enriched = {p["cluster"][0] - 1: p for p in enricher.terms(level.labels, genes.leading)}
            terms += [part | {"cluster": level.names[label]} for label, part in enriched.items()]
            patterns = _patterns(cutter, genes, level)
            for label, members in enumerate(level.members):
                top_term = enriched[label]["name"][0] if label in enriched else ""
                clusters.append(
                    _row(genes, level, label, members, settings)
                    | {"pattern": patterns[label], "top_term": top_term}
                )
                curves += [
                    _curves(course, members) | {"cluster": level.names[label]}
                    for course in genes.courses
                ]
    clusters.sort(key=lambda row: int(row["parent"] or row["cluster"]))
    subclusters = np.array([*levels[1].names, ""], object)[levels[1].labels] if levels[1:] else None
    facts = {key: value for key, value in cut.facts.items() if key != "code"}
    return {
        "genes": gene_table(run, cutter.condition, genes, subclusters),
        "clusters": from_parts(schemas.ANSWER_CLUSTERS, clusters),
        "curves": from_parts(schemas.ANSWER_CURVES, curves),
        "enrichment": from_parts(schemas.ANSWER_ENRICHMENT, terms),
        "scale": from_rows(schemas.ANSWER_SCALE, [(cut.facts["code"], json.dumps(facts))]),
    }


def _levels(cutter: Cutter, cut: Cut) -> list[_Level]:
    """The clusters, followed by their subclusters if any are reproducible."""
    subject, settings, is_clustered = cutter.subject, cutter.settings, cut.scale.labels[0] >= 0
    labels, linked = cut.scale.labels[0, is_clustered], cutter.is_linked[is_clustered]
    count = labels.max() + 1
    names, reproducibility = [str(label + 1) for label in range(count)], np.full(count, np.nan)
    clusters = _Level(labels, names, [""] * count, reproducibility)
    if not subject.estimates.has_errors:
        return [clusters]
    halves, linked_labels = (
        Halves.draw(subject.estimates, subject.to_points, settings["seed"]),
        labels[linked],
    )
    reproducibility[: linked_labels.max() + 1] = cluster_agreement(
        halves.landed(linked_labels), linked_labels.max() + 1
    )
    sweep = cutter.sweep.among(cutter.is_linked)
    finer = sweep.labels[(sweep.n_clusters > count) & (sweep.n_clusters <= MOST_CLUSTERS)]
    subclusters = find_subclusters(
        linked_labels, finer, halves, settings["scales"]["min_reproducibility"]
    )
    if not len(subclusters.reproducibility):
        return [clusters]
    inside = subclusters.labels >= 0
    parent_labels = linked_labels[inside][
        np.unique(subclusters.labels[inside], return_index=True)[1]
    ]
    order = np.lexsort(
        (subject.places(subclusters.labels, settings["cluster_order"]), parent_labels)
    )
    parent_labels, sublabels = parent_labels[order], np.full(len(labels), -1)
    sublabels[np.flatnonzero(linked)[inside]] = order.argsort()[subclusters.labels[inside]]
    numbers = np.arange(len(parent_labels)) - np.searchsorted(parent_labels, parent_labels)
    subnames = [
        names[parent] + _letters(number)
        for parent, number in zip(parent_labels, numbers, strict=True)
    ]
    return [
        clusters,
        _Level(
            sublabels,
            subnames,
            [names[parent] for parent in parent_labels],
            subclusters.reproducibility[order],
        ),
    ]


def _letters(number: int) -> str:
    """A subcluster's letters: a to z, then aa."""
    rounds, letter = divmod(number, len(ascii_lowercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_lowercase[letter]


def _row(
    genes: ClusteredGenes, level: _Level, label: int, members: np.ndarray, settings: Settings
) -> dict:
    membership, reproducibility = genes.membership[members], level.reproducibility[label]
    leading = genes.symbols[genes.leading[level.labels[genes.leading] == label]]
    return {
        "cluster": level.names[label],
        "parent": level.parents[label],
        "genes": len(members),
        "reproducibility": reproducibility,
        "leading_genes": ", ".join(leading[:_LEADING_GENES]),
        "doubtful": reproducibility.round(2) < settings["scales"]["min_reproducibility"],
        "membership": membership.mean(),
    }


def _curves(course: Course, members: np.ndarray) -> dict:
    profiles = course.profiles[members]
    mean = cluster_means(profiles, np.zeros(len(members), int))[0]
    quantile = np.nanquantile if np.isnan(profiles).any() else np.quantile
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a time without values
        low, high = quantile(profiles, [0.25, 0.75], axis=0) + 0 * mean
    return {
        "condition": course.condition,
        "time": course.times,
        "low": low,
        "mean": mean,
        "high": high,
    }


def _patterns(cutter: Cutter, genes: ClusteredGenes, level: _Level) -> list[str]:
    """Each cluster's pattern. A subcluster's must differ from its parent's and its siblings'."""
    level_courses, is_cycle = _mean_courses(cutter, genes, level.labels), cutter.subject.is_cycle
    if not level.parents[0]:
        return describe_clusters(level_courses, is_cycle)
    parents, patterns = _mean_courses(cutter, genes, genes.labels), []
    for parent in dict.fromkeys(level.parents):
        family = [
            courses
            for courses, its_parent in zip(level_courses, level.parents, strict=True)
            if its_parent == parent
        ]
        patterns += describe_clusters([parents[int(parent) - 1], *family], is_cycle)[1:]
    return patterns


def _mean_courses(
    cutter: Cutter, genes: ClusteredGenes, labels: np.ndarray
) -> list[dict[str, MeanCourse]]:
    model, clusters = cutter.run.model, [dict[str, MeanCourse]() for _ in range(labels.max() + 1)]
    means, units = model.cell_means(genes.ids), {c.condition: c.unit for c in genes.courses}
    reference = cutter.subject.contrasts.get(model.comparisons.reference)
    for name, contrast in cutter.subject.contrasts.items():
        times, changes = Responses.of(contrast, means).by_cluster(labels)
        gaps, apart = np.zeros(len(clusters)), contrast.against(reference or contrast)
        if contrast.baseline is not None and len(apart.times):
            gaps = np.nan_to_num(cluster_means(apart.of(means), labels))
            gaps = np.clip(0, gaps.min(axis=1), gaps.max(axis=1))  # what holds at every time
        for courses, row, gap in zip(clusters, changes, gaps, strict=True):
            if (is_known := np.isfinite(row)).sum() > 1:
                courses[name] = MeanCourse(times[is_known], units[name], row[is_known], gap)
    return clusters
