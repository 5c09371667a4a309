"""The share of false discoveries among the chosen genes, on seeded simulated counts."""

import warnings
from itertools import product

import numpy as np
from common import print_table

from coexscale import cluster_study
from coexscale.simulate import CountStudy, simulate_counts

SEEDS = 10
SPOILS = ("none", "outliers", "gaps")


def spoiled(study: CountStudy, spoil: str, seed: int) -> np.ndarray:
    """One value in 200 made 4 to 16 times too high or too low, or one in 10 missing."""
    generator, counts = np.random.default_rng([seed, 1]), study.counts.to_numpy(float, copy=True)
    chance = generator.random(counts.shape)
    if spoil == "gaps":
        counts[chance < 0.1] = np.nan
    if spoil == "outliers":
        powers = generator.uniform(2, 4, counts.shape) * generator.choice([-1, 1], counts.shape)
        counts = np.where(chance < 0.005, (counts * 2**powers).round(), counts)
    return counts


def discoveries(donors: int, spoil: str, size: int, seed: int) -> tuple[float, float, float, int]:
    """False shares at q < 0.05 and among the chosen, the share of responders chosen, and count."""
    study = simulate_counts(size, 2 * size, 4000 - 8 * size, donors, seed)
    counts = study.counts.astype(float)
    counts[:] = spoiled(study, spoil, seed)
    few = {"method": "test", "genes": 3}  # the tests are wanted, not the clusters
    design = {"values": "counts", "covariates": ["donor"], "control": "mock"}
    tests = cluster_study(counts, study.samples, filter=few, **design).table(
        "genes/overall.parquet"
    )
    passed = tests[tests["q_value"] < 0.05]
    is_false = study.planted[passed["gene"]].to_numpy() <= 0
    chosen = (passed["log2_change"] >= np.log2(1.5)).to_numpy()
    recall = (chosen & ~is_false).sum() / max((study.planted > 0).sum(), 1)
    shares = (wrong.sum() / max(len(wrong), 1) for wrong in (is_false, is_false[chosen]))
    return next(shares), next(shares), recall, chosen.sum()


def row(donors: int, spoil: str) -> list[str]:
    shares = np.mean([discoveries(donors, spoil, 100, seed)[:3] for seed in range(SEEDS)], axis=0)
    clustered = sum(discoveries(donors, spoil, 0, seed)[3] >= 3 for seed in range(SEEDS))
    return [str(donors), spoil, *(f"{share:.1%}" for share in shares), f"{clustered} of {SEEDS}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    header = ("false at q < 0.05", "false among the chosen", "responders chosen", "noise clustered")
    print_table(("donors", "spoiled by", *header), (row(*c) for c in product((2, 3, 4), SPOILS)))
