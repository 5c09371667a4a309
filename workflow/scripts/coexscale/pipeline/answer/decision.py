"""The stage that decides the answer: its clusters and subclusters, and the analyses of those."""

import json
from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from coexscale.across.cascade import Responses
from coexscale.compiled.threads import single_blas_thread
from coexscale.evaluation.reproducibility import Halves, cluster_agreement
from coexscale.evaluation.subclusters import MOST_CLUSTERS, find_subclusters
from coexscale.pipeline.answer.choice import Chooser
from coexscale.pipeline.answer.genes import ClusteredGenes, gene_table
from coexscale.pipeline.answer.groups import Group, analyse_groups, own_groups
from coexscale.pipeline.job import Job, Outputs, Unworded
from coexscale.profiles import cluster_means
from coexscale.results import schemas
from coexscale.results.sweeps import Partition
from coexscale.results.tables import from_parts, from_rows, positions, read_columns, where

_LEADING_GENES = 10


class _Cluster(NamedTuple):
    """A cluster or a subcluster. `members` is a mask over the clustered genes."""

    name: str
    parent: str
    members: np.ndarray
    reproducibility: float


def decide_answer(job: Job) -> Outputs:
    chooser = Chooser(job)
    return describe(chooser, chooser.choose(exactly=job.settings["clusters"]))


def describe(chooser: Chooser, partition: Partition) -> Outputs:
    """The answer's tables for one clustering."""
    run, condition = chooser.run, chooser.condition
    with single_blas_thread():
        genes = ClusteredGenes.of(run, condition, partition)
        clusters = [*_clusters(chooser, partition)] if len(genes.ids) else []
        usable = positions(run.model.genes, genes.ids)
        groups = [
            Group(
                c.name, "subcluster" if c.parent else "cluster", usable[genes.leading_in(c.members)]
            )
            for c in clusters
        ]
        tables = analyse_groups(run, groups + own_groups(run), condition)
        clusters.sort(key=lambda cluster: int(cluster.parent or cluster.name))
        courses = [(c.parent, _mean_courses(chooser, genes, c.members)) for c in clusters]
    terms = read_columns(tables["enrichment"], ["cluster", "name"])
    least, subclusters = (
        run.settings["scales"]["min_reproducibility"],
        np.full(len(usable), "", object),
    )
    rows = []
    for name, parent, members, reproducibility in clusters:
        subclusters[members] = name if parent else ""
        rows.append(
            {
                "cluster": name,
                "parent": parent,
                "pattern": "",
                "genes": members.sum(),
                "reproducibility": reproducibility,
                "leading_genes": ", ".join(
                    genes.symbols[genes.leading_in(members)[:_LEADING_GENES]]
                ),
                "top_term": next(iter(where(terms, cluster=name)["name"]), ""),
                "doubtful": np.round(reproducibility, 2) < least,
                "membership": genes.membership[members].mean(),
            }
        )
    facts = {key: value for key, value in partition.facts.items() if key != "code"}
    families = [(*family, chooser.subject.is_cycle) for family in courses]
    return {f"answer/{name}.parquet": table for name, table in tables.items()} | {
        "answer/genes.parquet": gene_table(run, condition, genes, subclusters),
        "answer/clusters.parquet": Unworded(
            from_parts(schemas.ANSWER_CLUSTERS, rows), "pattern", families
        ),
        "answer/scale.parquet": from_rows(
            schemas.ANSWER_SCALE, [(partition.facts["code"], json.dumps(facts))]
        ),
    }


def _clusters(chooser: Chooser, partition: Partition) -> Iterator[_Cluster]:
    """The clusters, followed by any subclusters that are reproducible."""
    subject, settings, count = chooser.subject, chooser.run.settings, len(partition.sizes)
    labels, is_linked = partition.clustered().labels, chooser.is_linked[partition.labels >= 0]
    linked, reproducibility = labels[is_linked], np.full(count, np.nan)
    if subject.estimates.has_errors:
        halves = Halves.draw(subject.estimates, subject.to_points, settings["seed"])
        reproducibility[: linked.max() + 1] = cluster_agreement(
            halves.landed(linked), linked.max() + 1
        )
    yield from (_Cluster(str(k + 1), "", labels == k, reproducibility[k]) for k in range(count))
    if not subject.estimates.has_errors:
        return
    sweep = chooser.sweep.among(chooser.is_linked)
    finer = sweep.labels[(sweep.n_clusters > count) & (sweep.n_clusters <= MOST_CLUSTERS)]
    found = find_subclusters(linked, finer, halves, settings["scales"]["min_reproducibility"])
    if not len(found.reproducibility):
        return
    sublabels = np.full(len(labels), -1)
    sublabels[is_linked] = found.labels
    in_order = subject.places(found.labels, settings["cluster_order"]).argsort()
    for label in range(count):
        inside = (k for k in in_order if labels[sublabels == k][0] == label)
        for number, k in enumerate(inside):
            parent = str(label + 1)
            yield _Cluster(
                parent + _letters(number), parent, sublabels == k, found.reproducibility[k]
            )


def _letters(number: int) -> str:
    """A subcluster's letters: a to z, then aa."""
    rounds, letter = divmod(number, len(ascii_lowercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_lowercase[letter]


def _mean_courses(chooser: Chooser, genes: ClusteredGenes, members: np.ndarray) -> dict[str, tuple]:
    """By condition: the times, their unit, the mean response, and the gap that holds throughout."""
    run, contrasts, courses = chooser.run, chooser.subject.contrasts, {}
    means, as_one = genes.means[members], np.zeros(members.sum(), int)
    reference = contrasts.get(run.model.comparisons.reference)
    for name, contrast in contrasts.items():
        times, (changes,) = Responses.of(contrast, means).by_cluster(as_one)
        gap, apart = 0.0, contrast.against(reference or contrast)
        if contrast.baseline is not None and len(apart.times):
            gaps = np.nan_to_num(cluster_means(apart.of(means), as_one))
            gap = np.clip(0, gaps.min(), gaps.max())
        if (is_known := np.isfinite(changes)).sum() > 1:
            courses[name] = (
                times[is_known],
                run.described[name]["typed_unit"],
                changes[is_known],
                gap,
            )
    return courses
