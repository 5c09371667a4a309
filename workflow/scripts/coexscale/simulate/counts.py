"""A seeded, simulated RNA-seq study with donors, a mock and planted responses."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

HOURS = (0, 1, 2, 4, 8, 24)
# Each planted cluster's log2 change from the mock at those times, in each treatment.
RESPONSES: dict[str, dict[str, tuple[float, ...]]] = {
    "early wave": {"virus": (0, 2.5, 2, 0.8, 0, 0), "interferon": (0, 1.2, 0.8, 0.2, 0, 0)},
    "antiviral state": {"virus": (0, 0, 0.4, 1.5, 2.5, 2.5), "interferon": (0, 1, 2, 2.5, 2.2, 1)},
    "late repair": {"virus": (0, 0, 0, 0, 0.8, 2.5), "interferon": (0, 0, 0, 0, 0, 0)},
    "growth arrest": {
        "virus": (0, 0, -0.3, -1, -2, -2.4),
        "interferon": (0, 0, 0, -0.6, -1.4, -1.6),
    },
    "early dip": {"virus": (0, -1.8, -2, -1, -0.2, 0), "interferon": (0, -1.6, -1.6, -0.6, 0, 0)},
    "interferon feedback": {"virus": (0, 0, 0, 0, 0, 0), "interferon": (0, 0.3, 1.2, 2.4, 1.6, 0)},
}
_DRIFT = (0, 0.2, 0.5, 1, 1.5, 2)  # of cells in culture, whether treated or not
_CONDITIONS = ("mock", "virus", "interferon")


@dataclass(frozen=True)
class CountStudy:
    """`planted` is a gene's cluster from 1, 0 if it is level, −1 if it drifts in the mock too."""

    counts: pd.DataFrame
    samples: pd.DataFrame
    planted: pd.Series


def simulate_counts(
    cluster_size: int = 50, drifting: int = 100, level: int = 1100, donors: int = 3, seed: int = 0
) -> CountStudy:
    """Negative binomial counts. The samples at time 0 serve every condition."""
    generator = np.random.default_rng(seed)
    sizes = [drifting, level, *[cluster_size] * len(RESPONSES)]
    planted = generator.permutation(np.repeat(np.arange(-1, len(RESPONSES) + 1), sizes))
    genes = pd.Index([f"SIM{k:05d}" for k in range(1, len(planted) + 1)], name="gene")
    base = generator.normal(np.where(planted, 8, 6.5), np.where(planted, 1.2, 2.5))
    strength = generator.lognormal(0, 0.2, len(genes))
    drift = np.where(planted < 0, generator.choice([-1, 1], len(genes)), 0)
    of_donor = generator.normal(0, 0.5, (donors, len(genes)))
    dispersion = generator.lognormal(np.log(0.02), 0.5, len(genes))
    columns, rows = {}, []
    for condition in _CONDITIONS:
        for step, hour in enumerate(HOURS):
            changes = [c[condition][step] if condition in c else 0 for c in RESPONSES.values()]
            response = strength * np.r_[0, changes][np.maximum(planted, 0)]
            for donor in range(donors):
                name = f"{condition if hour else 'start'}_{hour}h_D{donor + 1}"
                rows.append((name, condition, f"{hour} h", f"D{donor + 1}"))
                if name not in columns:
                    mean = 2 ** (base + of_donor[donor] + response + drift * _DRIFT[step])
                    rate = generator.gamma(1 / dispersion, mean * dispersion)
                    columns[name] = generator.poisson(rate * generator.lognormal(0, 0.25))
    samples = pd.DataFrame(rows, columns=["column", "condition", "time", "donor"])
    return CountStudy(
        pd.DataFrame(columns, genes), samples, pd.Series(planted, genes, name="planted")
    )


def write_counts(folder: Path, study: CountStudy) -> None:
    """The counts and a table of samples as a lab would have them, the truth, and gene sets."""
    folder.mkdir(parents=True, exist_ok=True)
    counts = study.counts.copy()
    counts.insert(0, "symbol", [f"Sim{k}" for k in range(1, len(counts) + 1)])
    counts.to_csv(folder / "counts.csv", lineterminator="\n")
    once = study.samples.drop_duplicates("column").rename(columns={"column": "sample"})
    once.to_csv(folder / "coldata.csv", index=False, lineterminator="\n")
    study.planted.to_csv(folder / "planted.tsv", sep="\t", lineterminator="\n")
    generator, planted, lines = np.random.default_rng(0), study.planted, []
    names = [*RESPONSES, *(f"housekeeping {k}" for k in range(1, 21))]
    for number, name in enumerate(names, 1):
        chance = np.where(planted == number, 0.6, 0.03)
        members = planted.index[generator.random(len(planted)) < chance]
        lines.append("\t".join([f"SET{number:02d}", f"simulated {name}", *members]) + "\n")
    (folder / "sets.gmt").write_text("".join(lines), encoding="utf-8", newline="\n")
