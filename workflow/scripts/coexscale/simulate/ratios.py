"""A seeded, simulated study of log ratios, with planted nested clusters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from coexscale.gp.model import correlations

MINUTES = {
    "heat": (5, 10, 15, 20, 30, 45, 60, 90),
    "osmotic": (5, 15, 30, 45, 60, 90, 120),
    "oxidative": (10, 20, 30, 40, 60, 80, 120, 160),
    "starvation": (15, 30, 60, 90, 120, 180, 240),
}
COARSE, FINE_PER_COARSE = 3, 4
FINE = COARSE * FINE_PER_COARSE
_FINE_SHARE = 0.3  # the size of a cluster's departure from its coarse group's curve


@dataclass(frozen=True)
class Simulation:
    """Planted clusters count from 1; flat genes have 0. Only the coarse ones vary by condition."""

    tables: dict[str, pd.DataFrame]
    fine: pd.Series
    coarse: pd.DataFrame


def simulate(
    cluster_size: int = 40,
    flat_genes: int = 120,
    noise: float = 0.12,
    minutes: Mapping[str, Sequence[float]] = MINUTES,
    seed: int = 0,
) -> Simulation:
    """Log ratios, with times as column names. Every other condition groups the clusters alike."""
    generator = np.random.default_rng(seed)
    fine = generator.permutation(np.repeat(range(FINE + 1), [flat_genes, *[cluster_size] * FINE]))
    genes = pd.Index([f"SIM{k:05d}" for k in range(1, len(fine) + 1)], name="gene")
    groupings = np.arange(FINE) // FINE_PER_COARSE, np.arange(FINE) % COARSE
    tables, coarse = {}, {}
    for index, (condition, times) in enumerate(minutes.items()):
        grouping = groupings[index % 2]
        curves = _nested_curves(np.array(times, float), grouping, generator)
        signal = np.vstack([np.zeros(len(times)), curves])[fine]
        signal *= generator.lognormal(0.2, 0.12, (len(fine), 1))
        values = signal + generator.normal(0, noise, signal.shape)
        tables[condition] = pd.DataFrame(values.round(3), genes, list(times))
        coarse[condition] = np.r_[0, grouping + 1][fine]
    return Simulation(tables, pd.Series(fine, genes, name="fine"), pd.DataFrame(coarse, genes))


def _nested_curves(
    times: np.ndarray, grouping: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    """Coarse groups part along the two smoothest shapes, and their clusters along the next two."""
    size = len(times)
    centring = np.eye(size) - 1 / size
    smoothness = centring @ correlations(np.log(times), np.array([0.7]))[0] @ centring
    shapes = np.linalg.eigh(smoothness)[1][:, ::-1][:, :4].T * np.sqrt(size)
    shapes *= np.sign(shapes[:, -1:])
    place = np.array([np.sum(grouping[:k] == group) for k, group in enumerate(grouping)])
    turn, twist = generator.random(), generator.random(COARSE)[grouping]
    wide = 2 * np.pi * (turn + grouping / COARSE)
    narrow = 2 * np.pi * (twist + place / FINE_PER_COARSE)
    mixture = np.array([np.cos(wide), np.sin(wide), np.cos(narrow), np.sin(narrow)])
    mixture[2:] *= _FINE_SHARE
    curves = mixture.T @ shapes
    return curves - 0.5 * curves[:, :1]  # responses start near the baseline


def write_tables(folder: Path, simulation: Simulation) -> None:
    """The expression tables, their sample sheet and the planted clusters."""
    folder.mkdir(parents=True, exist_ok=True)
    sheet = []
    for condition, table in simulation.tables.items():
        table.add_prefix("t").to_csv(folder / f"{condition}.tsv", sep="\t", lineterminator="\n")
        sheet += [f"{condition}\t{condition}.tsv\tt{time}\t{time} min" for time in table.columns]
    _write_lines(folder / "samples.tsv", ["condition\tfile\tcolumn\ttime", *sheet])
    planted = simulation.fine.to_frame().join(simulation.coarse.add_prefix("coarse_"))
    planted.to_csv(folder / "planted.tsv", sep="\t", lineterminator="\n")


def write_annotations(folder: Path, fine: pd.Series, seed: int = 0) -> None:
    """A simulated ontology, annotation and interaction network that partly follow the clusters."""
    generator = np.random.default_rng(seed)
    ontology, annotations = ["format-version: 1.2", "remark: simulated"], ["!gaf-version: 2.2"]
    aspects = [
        ("biological_process", "P", "involved_in"),
        ("molecular_function", "F", "enables"),
        ("cellular_component", "C", "located_in"),
    ]
    for number, (namespace, code, relation) in enumerate(aspects, 1):
        root, kind = 9_000_000 + 1000 * number, namespace.partition("_")[2]
        terms = [(root, namespace, 0)]
        terms += [(root + 100 + g, f"simulated broad {kind} {g + 1}", root) for g in range(COARSE)]
        for k in range(FINE):
            broad = root + 100 + k // FINE_PER_COARSE
            terms.append((root + k + 1, f"simulated {kind} {k + 1}", broad))
        for term, name, parent in terms:
            ontology += ["", "[Term]", f"id: GO:{term}", f"name: {name}", f"namespace: {namespace}"]
            ontology += [f"is_a: GO:{parent}"] if parent else []
        for gene, cluster in fine.items():
            follows_cluster = cluster and generator.random() < 0.8 - 0.15 * number
            term = root + (cluster if follows_cluster else int(generator.integers(1, FINE + 1)))
            fields = ["SIM", gene, gene, relation, f"GO:{term}", "SIM:1", "IEA", "", code, "", ""]
            fields += ["gene", "taxon:32630", "20260101", "SIM", "", ""]
            annotations.append("\t".join(fields))
    _write_lines(folder / "ontology.obo", ontology)
    _write_lines(folder / "annotations.gaf", annotations)
    labels = fine.to_numpy()
    chance = np.where((labels[:, None] == labels) & (labels > 0), 0.12, 0.003)
    pairs = np.argwhere(np.triu(generator.random(chance.shape) < chance, 1))
    edges = ["\t".join(fine.index[pair]) for pair in pairs]
    _write_lines(folder / "interactions.tsv", ["source\ttarget", *edges])


def _write_lines(path: Path, lines: Sequence[str]) -> None:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def write_example(folder: Path) -> None:
    simulation = simulate()
    write_tables(folder, simulation)
    write_annotations(folder, simulation.fine)
