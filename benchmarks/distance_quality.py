"""Each distance beside k-means, Ward and BHC at equal cluster counts, for `quality.py`.

A finished run needs the `response` distance. Its GO annotation and its first interaction network
judge the clusters. The simulations need no run.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from common import cell, print_table, simulated_profiles
from sklearn.metrics import adjusted_mutual_info_score

from coexscale import Run, cluster, load
from coexscale.distances.shapes import scaled_responses
from coexscale.evaluation.baselines import kmeans_partitions, ward_partitions
from coexscale.evaluation.bhc import Tree, grow_tree
from coexscale.evaluation.scores import Clusters, term_overlap
from coexscale.gp.model import HyperparameterRanges
from coexscale.profiles import Profiles
from coexscale.results.annotations import read_annotation
from coexscale.results.tables import positions
from coexscale.simulate import COARSE, FINE, simulate
from coexscale.stability.information import by_size

SIZES = (5, 20, 80)
KMEANS_STARTS = 10
MODULE_SEEDS = 5  # there is only one k-means across conditions, so it is averaged over seeds
DISTANCES = ("response", "cosine", "gp")

Partitions = dict[str, np.ndarray]
Judge = Callable[[np.ndarray], np.ndarray]


def rivals(conditions: Sequence[Profiles], counts: Sequence[int], seed: int = 0) -> Partitions:
    """The partitions of k-means and Ward, on the conditions side by side."""
    scalings = {
        "z-scores": [p.shapes() for p in conditions],
        "z-scores with t = 0": [
            (p.with_origin() if p.times[0] else p).shapes() for p in conditions
        ],
        "our scaling": [scaled_responses(p.filled(), 0.5) for p in conditions],
    }
    points = {name: np.hstack(parts) for name, parts in scalings.items()}
    partitions = {
        f"k-means, {n}": kmeans_partitions(x, counts, seed, KMEANS_STARTS)
        for n, x in points.items()
    }
    return partitions | {
        f"Ward, {n}": ward_partitions(points[n], counts) for n in ("z-scores", "our scaling")
    }


def bhc_cuts(tree: Tree, counts: Sequence[int]) -> np.ndarray:
    return tree.cuts(max(counts))[np.array(counts) - 2]


def from_scratch(profiles: Profiles, distances: Sequence[str], counts: Sequence[int]) -> Partitions:
    partitions = {}
    for name in distances:
        frame = pd.DataFrame(profiles.filled(), [f"{k:06}" for k in range(len(profiles))])
        sweep = cluster(frame, profiles.times.tolist(), name, sweep={"restarts": 20})
        partitions[name] = np.array([sweep.nearest(k)["cluster"] - 1 for k in counts])
    return partitions | {"BHC": bhc_cuts(grow_tree(profiles, HyperparameterRanges()), counts)}


def from_run(run: Run, condition: str, profiles: Profiles) -> tuple[Partitions, list[int]]:
    """Each method's partitions at the counts that `response` comes nearest to, and those counts."""
    counts = [run.clustering(condition, "response").nearest(k)["cluster"].max() for k in SIZES]
    partitions = {}
    for name in run.record["config"]["distances"]:
        sweep = run.clustering(condition, name)
        partitions[name] = np.array([sweep.nearest(count)["cluster"] - 1 for count in counts])
    merges = run.table("bhc/tree.parquet", condition)
    if len(merges) == len(profiles) - 1:
        partitions["BHC"] = bhc_cuts(
            Tree(*(merges[c].to_numpy() for c in ("left", "right", "log_odds"))), counts
        )
    return partitions | rivals([profiles], counts), counts


def make_judge(run: Run, genes: np.ndarray) -> Judge:
    """GOTO bp, and the share of interactions inside clusters over the share of all pairs inside."""
    files = (run.outdir / "inputs/terms.parquet", run.outdir / "inputs/gene_terms.parquet")
    processes = read_annotation(*files, genes).by_aspect()["bp"]
    network = run.table(
        f"networks/{next(iter(run.record['config']['networks']))}/interactions.parquet"
    )
    ends = np.array([positions(genes, network[end].to_numpy()) for end in ("source", "target")])
    first, second = ends[:, (ends >= 0).all(axis=0)]

    def judge(partitions: np.ndarray) -> np.ndarray:
        clusters = Clusters(np.array([by_size(labels) for labels in partitions]))
        chance = (
            clusters.total(clusters.sizes * (clusters.sizes - 1)) / len(genes) / (len(genes) - 1)
        )
        inside = (partitions[:, first] == partitions[:, second]).mean(axis=1)
        return np.array([term_overlap(clusters, processes), inside / chance])

    return judge


def agreement(first: np.ndarray, second: np.ndarray) -> list[float]:
    return [
        adjusted_mutual_info_score(a, b, average_method="max")
        for a, b in zip(first, second, strict=True)
    ]


def within_conditions(run: Run, conditions: dict[str, Profiles], judge: Judge) -> None:
    by_condition = {name: from_run(run, name, profiles) for name, profiles in conditions.items()}

    def rows() -> Iterator[Sequence[str]]:
        for method in next(iter(by_condition.values()))[0]:
            scores = np.mean(
                [judge(partitions[method]) for partitions, _ in by_condition.values()], axis=0
            )
            yield method, *map(cell, scores)

    counts = np.mean([counts for _, counts in by_condition.values()], axis=0).round(1)
    print(
        f"Means over {len(by_condition)} conditions, at {' / '.join(map(str, counts))} clusters:\n"
    )
    print_table(("method", "GOTO bp", "interaction"), rows())


def across_conditions(run: Run, conditions: Sequence[Profiles], judge: Judge) -> None:
    modules = np.array([run.modules().nearest(size)["cluster"] - 1 for size in SIZES])
    counts = (modules.max(axis=1) + 1).tolist()
    repeats = [rivals(conditions, counts, seed) for seed in range(MODULE_SEEDS)]
    scores = {"modules": judge(modules)}
    scores |= {name: np.mean([judge(r[name]) for r in repeats], axis=0) for name in repeats[0]}
    print(f"All conditions side by side, at {' / '.join(map(str, counts))} clusters:\n")
    print_table(
        ("method", "GOTO bp", "interaction"), ((n, *map(cell, s)) for n, s in scores.items())
    )


def planted_recovery() -> None:
    """Shape alone tells the clusters apart in the first study, and size too in the second."""
    study = simulate(flat_genes=0, noise=0.3, seed=1)
    fine, is_weak = study.fine.to_numpy(), np.arange(len(study.fine)) % 2 == 0
    quiet = simulated_profiles(simulate(flat_genes=0, noise=0, seed=1))
    generator, results = np.random.default_rng(1), []
    for name, profiles in simulated_profiles(study).items():
        sized = quiet[name].means * np.where(is_weak, 0.5, 1.5)[:, None]
        two_sizes = replace(profiles, means=sized + generator.normal(0, 0.15, sized.shape))
        cases = (
            (profiles, (COARSE, FINE), (study.coarse[name], fine)),
            (two_sizes, (2 * FINE,), (2 * fine + is_weak,)),
        )
        by_method: dict[str, list[float]] = {}
        for data, counts, truth in cases:
            methods = from_scratch(data, DISTANCES, counts) | rivals([data], counts)
            for method, partitions in methods.items():
                by_method.setdefault(method, []).extend(agreement(partitions, np.array(truth)))
        results.append(by_method)
    print("AMI with the planted clusters of simulated studies:\n")
    header = ("method", f"{COARSE} shapes", f"{FINE} shapes", f"{FINE} shapes in 2 sizes")
    means = {
        method: np.mean([by_method[method] for by_method in results], axis=0)
        for method in results[0]
    }
    print_table(header, ((m, *(f"{value:.2f}" for value in values)) for m, values in means.items()))


def judge_run(outdir: Path) -> None:
    run = load(outdir)
    judge = make_judge(run, run.selection.genes)
    conditions = {
        name: condition.profiles for name, condition in run.selection.conditions().items()
    }
    within_conditions(run, conditions, judge)
    if len(conditions) > 1:
        across_conditions(run, list(conditions.values()), judge)
