"""The clusters of published studies beside other tools'. `quality.py [STUDIES] [RESULTS]`.

STUDIES is a folder of studies, as `published.py` describes it. RESULTS is a finished run, for
`distance_quality.py`, whose simulations also run when neither is given. A peer that is not
installed is left out.
"""

import shutil
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import distance_quality
import numpy as np
import peers
from biology import Judge, matched, terms_found
from common import cell, print_table
from halves import halves_row
from published import Published, studies_in

from coexscale import Clustering, Run
from coexscale.across.modules import side_by_side
from coexscale.distances.base import SquaredEuclidean
from coexscale.network.build import GraphSettings, build_network
from coexscale.pipeline.clusters.search import search_settings
from coexscale.pipeline.clusters.subjects import Subject
from coexscale.stability.scales import nearest_to_count
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk

COUNTS, OFFERED = (8, 20, 50), (3, 5, 8, 12, 20, 35, 60, 100)
SUBSET = 2000

Ratios = dict[str, np.ndarray]


class Contest:
    """One study's clustered genes, as every method gets them."""

    def __init__(self, study: Published, run: Run, rows: np.ndarray | slice = slice(None)) -> None:
        genes, responses = run.selection.genes[rows], list(run.model.responses.values())
        estimates, self.settings = run.model.estimates(genes), run.record["config"]
        self.levels = side_by_side(estimates.means, responses)
        self.points = Subject.of_modules(genes, run.model, self.settings).to_points(estimates.means)
        self.judge = Judge(study.gene_sets("go_bp", genes), study.gene_sets("pathways", genes))

    def ratios(self, partitions: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """The partitions' scores over those of k-means on z-scores with as many clusters."""
        counts = [len(np.unique(labels)) for labels in partitions]
        usual = peers.kmeans(peers.z_scores(self.levels), counts)
        return self.judge.scores(partitions) / self.judge.scores(usual)


def nearest(modules: Clustering, counts: Sequence[int]) -> list[np.ndarray]:
    return [modules.nearest(count)["cluster"].to_numpy() - 1 for count in counts]


def at_our_counts(contest: Contest, modules: Clustering) -> Ratios:
    clusterings = nearest(modules, COUNTS)
    counts = [int(labels.max()) + 1 for labels in clusterings]
    scores = peers.z_scores(contest.levels)
    by_method = {
        "coexscale": clusterings,
        "k-means, our points": peers.kmeans(contest.points, counts),
        "Ward": peers.ward(scores, counts),
    }
    if peers.has_r_package("e1071"):
        by_method["fuzzy c-means"] = peers.in_r("fuzzy", scores, counts)
    return {name: contest.ratios(partitions) for name, partitions in by_method.items()}


def at_peers_counts(contest: Contest) -> Iterator[tuple[str, int, np.ndarray, np.ndarray]]:
    """Each peer, its count, its ratios and ours. One that finds a single cluster is left out."""
    graph = GraphSettings("adaptive", neighbours=contest.settings["modules"]["neighbours"])
    edges, weights = build_network(SquaredEuclidean("response", contest.points), graph)
    walk = undirected_walk(len(contest.points), edges.source, edges.target, weights)
    swept = sweep(walk, search_settings(contest.settings, "response"))
    methods: dict[str, tuple[bool, Callable[[np.ndarray], np.ndarray]]] = {
        "WGCNA": (peers.has_r_package("WGCNA"), partial(peers.in_r, "wgcna")),
        "degPatterns": (peers.has_r_package("DEGreport"), partial(peers.in_r, "patterns")),
        "clust": (bool(shutil.which("clust")), peers.clust),
    }
    for name, (is_installed, method) in methods.items():
        if is_installed and (count := len(np.unique(peer_labels := method(contest.levels)))) > 1:
            row = nearest_to_count(swept.n_clusters, swept.mean_vi, count)
            yield name, count, contest.ratios(peer_labels), contest.ratios(swept.labels[[row]])


def recommended_row(judge: Judge, modules: Clustering) -> tuple[float, list[str]]:
    """The recommended clustering's share of the best one's terms, and the table's cells."""
    if (chosen := modules.recommended) is None:
        return 0, ["none", "", "", "", "0%"]
    best = max(terms_found(labels, judge.processes) for labels in nearest(modules, OFFERED))
    terms = terms_found(chosen["cluster"].to_numpy(), judge.processes)
    share, kappa = min(terms / max(best, 1), 1), chosen.attrs["reproducibility"]
    return share, [
        str(chosen.attrs["n_clusters"]),
        f"{kappa:.2f}",
        str(terms),
        str(best),
        f"{share:.0%}",
    ]


def subcluster_row(contest: Contest, run: Run) -> list[int]:
    """The numbers of clusters and subclusters, and the GO processes that groups match.

    Those groups are the clusters, the clusters with their subclusters, and k-means at both counts.
    """
    genes = run.answer.genes.set_index("gene").loc[run.selection.genes]
    clusters, finer = (
        [(genes[level] == name).to_numpy() for name in set(genes[level]) - {0, ""}]
        for level in ("cluster", "subcluster")
    )
    counts = [len(clusters), len(clusters) + len(finer)]
    usual = peers.kmeans(peers.z_scores(contest.levels), counts)
    kmeans_groups = [labels == k for labels in usual for k in np.unique(labels)]
    matches = (
        matched(groups, contest.judge.processes)
        for groups in (clusters, clusters + finer, kmeans_groups)
    )
    return [len(clusters), len(finer), *matches]


def geometric_mean(rows: Sequence[np.ndarray]) -> str:
    return cell(np.exp(np.log(np.maximum(rows, 0.01)).mean(axis=0)))


def compare_studies(folder: Path) -> None:
    ratios: dict[str, Ratios] = {}
    by_peer: dict[str, dict[str, list]] = defaultdict(dict)
    advice, halves, shares, finer = [], [], {}, {}
    for study in map(Published.read, studies_in(folder)):
        run, name = study.run(threads=2), study.folder.name
        contest, modules = Contest(study, run), run.modules()
        label = f"{name} ({len(modules.genes):,})"
        ratios[label] = at_our_counts(contest, modules)
        share, cells = recommended_row(contest.judge, modules)
        advice.append((name, *cells))
        if run.model.estimates().has_errors:
            shares[label], finer[name] = share, subcluster_row(contest, run)
            subset = np.sort(np.random.default_rng(0).permutation(len(modules.genes))[:SUBSET])
            for peer, *result in at_peers_counts(Contest(study, run, subset)):
                by_peer[peer][name] = result
            halves += halves_row(study, run)
    methods = list(next(iter(ratios.values())))
    means = (geometric_mean([ratios[label][method] for label in shares]) for method in methods)
    rows = [(label, *map(cell, by_method.values())) for label, by_method in ratios.items()]
    print_table(
        ("study (genes)", *methods), [*rows, ("geometric mean, replicated studies", *means)]
    )
    for peer, by_study in by_peer.items():
        rows = [(name, str(count), cell(a), cell(b)) for name, (count, a, b) in by_study.items()]
        overall = (geometric_mean([result[k] for result in by_study.values()]) for k in (1, 2))
        print_table(
            ("study", "clusters", peer, "coexscale"), [*rows, ("geometric mean", "", *overall)]
        )
    header = ("study", "recommended", "reproducibility", "terms", "best clustering's", "share")
    print_table(
        header,
        [*advice, ("mean, replicated studies", *[""] * 4, f"{np.mean([*shares.values()]):.0%}")],
    )
    header = (
        "study",
        "clusters",
        "reproducibility",
        "real halves",
        "largest gap",
        "agree, by membership",
    )
    print_table(header, halves)
    finer["all"] = np.sum(list(finer.values()), axis=0).tolist()
    print_table(
        (
            "study",
            "clusters",
            "subclusters",
            "matched by clusters",
            "with subclusters",
            "by k-means",
        ),
        [(name, *map(str, row)) for name, row in finer.items()],
    )


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    for folder in map(Path, sys.argv[1:]):
        (compare_studies if studies_in(folder) else distance_quality.judge_run)(folder)
    if len(sys.argv) == 1:
        distance_quality.planted_recovery()


if __name__ == "__main__":
    main()
