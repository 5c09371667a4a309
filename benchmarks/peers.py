"""Other tools' clusters of genes × cells of log levels. Answers are kept between runs."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Memory
from scipy import stats

from coexscale.evaluation.baselines import kmeans_partitions, ward_partitions

_KMEANS_STARTS = 10
_remembered = Memory(Path(__file__).parents[1] / "results/peers", verbose=0).cache


def z_scores(levels: np.ndarray) -> np.ndarray:
    return np.nan_to_num(stats.zscore(levels, axis=1, nan_policy="omit"))


@_remembered
def kmeans(points: np.ndarray, counts: Sequence[int]) -> np.ndarray:
    return kmeans_partitions(points, counts, 0, _KMEANS_STARTS)


@_remembered
def ward(points: np.ndarray, counts: Sequence[int]) -> np.ndarray:
    return ward_partitions(points, counts)


@_remembered
def in_r(method: str, levels: np.ndarray, counts: Sequence[int] = ()) -> np.ndarray:
    """`fuzzy` at these counts, or `wgcna` or `patterns`, which choose. Unassigned genes get 0."""
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(__file__).with_suffix(".R").resolve()
        words = [method, _written(levels, scratch), "labels.tsv", *map(str, counts)]
        subprocess.run(["Rscript", script, *words], cwd=scratch, check=True, capture_output=True)
        return np.loadtxt(f"{scratch}/labels.tsv", int, ndmin=2).T


@_remembered
def clust(levels: np.ndarray) -> np.ndarray:
    """The clusters of clust, with its z-score normalisation. Unassigned genes get 0."""
    labels = np.zeros((1, len(levels)), int)
    with tempfile.TemporaryDirectory() as scratch:
        words = ["clust", _written(levels, scratch), "-n", "4", "-o", "out"]
        subprocess.run(words, cwd=scratch, check=True, capture_output=True)
        clusters = pd.read_csv(f"{scratch}/out/Clusters_Objects.tsv", sep="\t", skiprows=[1])
    for number, (_, members) in enumerate(clusters.items(), 1):
        labels[0, [int(name[1:]) for name in members.dropna()]] = number
    return labels


def _written(levels: np.ndarray, folder: str) -> str:
    frame = pd.DataFrame(levels).add_prefix("g", axis=0).add_prefix("c")
    frame.rename_axis("gene").to_csv(f"{folder}/levels.tsv", sep="\t")
    return "levels.tsv"


@cache
def has_r_package(name: str) -> bool:
    command = ["Rscript", "-e", f"find.package('{name}')"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )
