"""Simulated counts at 8 times: a cohort of donors, and a screen of many conditions."""

from pathlib import Path

import numpy as np
import pandas as pd

HOURS = (0, 1, 2, 4, 8, 12, 24, 48)
_SHAPES = 12


def write_large_study(
    folder: Path, genes: int = 20_000, donors: int = 50, responding: float = 0.25
) -> None:
    generator = np.random.default_rng(0)
    shapes = generator.normal(0, 0.7, (_SHAPES, len(HOURS))).cumsum(axis=1)
    strength = generator.lognormal(0, 0.3, genes) * (generator.random(genes) < responding)
    responses = strength[:, None] * shapes[generator.integers(_SHAPES, size=genes)]
    levels = generator.normal(7, 2, (genes, 1, 1)) + generator.normal(0, 0.4, (genes, donors, 1))
    means = 2 ** (levels + responses[:, None, :]).reshape(genes, -1)
    means *= generator.lognormal(0, 0.2, means.shape[1])
    dispersion = generator.lognormal(np.log(0.05), 0.5, (genes, 1))
    counts = generator.poisson(generator.gamma(1 / dispersion, means * dispersion))
    samples = pd.DataFrame(
        [
            (f"D{d + 1}_{h}h", "vaccine", f"{h} h", f"D{d + 1}")
            for d in range(donors)
            for h in HOURS
        ],
        columns=["sample", "condition", "time", "donor"],
    )
    names = pd.Index([f"SIM{k:06d}" for k in range(genes)], name="gene")
    pd.DataFrame(counts, names, samples["sample"]).to_csv(folder / "counts.csv")
    samples.to_csv(folder / "coldata.csv", index=False)


def write_many_conditions(folder: Path, genes: int = 6000, conditions: int = 20) -> None:
    """Two replicates. A third of the genes respond, in groups with a shape for each condition."""
    generator = np.random.default_rng(0)
    shapes = generator.normal(0, 0.7, (_SHAPES, conditions, len(HOURS))).cumsum(axis=2)
    strength = generator.lognormal(0, 0.3, genes) * (generator.random(genes) < 1 / 3)
    responses = strength[:, None, None] * (shapes - shapes[..., :1])[np.arange(genes) % _SHAPES]
    means = 2 ** (
        generator.normal(7, 2, (genes, 1)) + responses.reshape(genes, -1).repeat(2, axis=1)
    )
    counts = generator.poisson(generator.gamma(20, means / 20))
    rows = [
        (f"drug{chr(ord('A') + c)}_{h}h_{r}", f"drug{chr(ord('A') + c)}", f"{h} h")
        for c in range(conditions)
        for h in HOURS
        for r in (1, 2)
    ]
    samples = pd.DataFrame(rows, columns=["sample", "condition", "time"])
    names = pd.Index([f"SIM{k:06d}" for k in range(genes)], name="gene")
    pd.DataFrame(counts, names, samples["sample"]).to_csv(folder / "counts.csv")
    samples.to_csv(folder / "coldata.csv", index=False)
