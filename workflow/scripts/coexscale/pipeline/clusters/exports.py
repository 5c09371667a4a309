"""The selected clusterings as TSV, GMT and GraphML, and the stage that exports a condition's."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.graphml import write_graphml
from coexscale.results.networks import read_numbered
from coexscale.results.sweeps import Partition, SweepTables
from coexscale.results.tables import from_parts


def tabulate_clusters(job: Job) -> Outputs:
    genes, sweeps = job.chosen.genes, job.sweeps_of(job.condition)
    nodes, outputs = {"name": genes, "label": job.symbols(genes)}, Outputs()
    for distance in job.distances:
        selected = _selected([sweep for sweep in sweeps if sweep.distance == distance])
        labelled = nodes | {partition.name: partition.labels + 1 for partition in selected}
        edges = read_numbered(job.stored(f"{job.folder}/{distance}/network"), genes)
        outputs[f"{distance}/network.graphml"] = partial(write_graphml, labelled, edges)
    selected = _selected(sweeps)
    if not selected and job.chosen.is_clustered.any():
        job.notes.warn("none_selected", job.condition)
    wide, tidy, sets = exported(genes, job.chosen.status, selected)
    outputs |= {"clusters.tsv": wide, "members.tsv": tidy, "clusters.gmt": sets}
    return outputs | {"scales.tsv": _scale_rows(sweeps), "notes.parquet": job.notes}


def exported(
    genes: np.ndarray, status: np.ndarray | str, partitions: Sequence[Partition]
) -> tuple[pa.Table, pa.Table, list[tuple]]:
    """The clusterings as a wide table, as a tidy one, and as the rows of a GMT file."""
    columns, parts, sets = [pa.array(genes, pa.string())], [], []
    for partition in partitions:
        name, clusters = partition.name, partition.labels + 1
        columns.append(clusters)
        members = {"gene": genes, "scale": name, "cluster": clusters, "status": status}
        parts.append(vars(partition) | members)
        about = f"Markov time {partition.markov_time:.4g}"
        for label in range(len(partition.sizes)):
            sets.append((f"{name}_cluster{label + 1}", about, *genes[partition.members(label)]))
    wide = pa.table(columns, ["gene", *(partition.name for partition in partitions)])
    return wide, from_parts(schemas.MEMBERS, parts), sets


def _selected(sweeps: Sequence[SweepTables]) -> list[Partition]:
    """Each sweep's selected clusterings, from its latest Markov time."""
    return [p for sweep in sweeps for p in sorted(sweep.selected, key=lambda p: -p.row)]


def _scale_rows(sweeps: Sequence[SweepTables]) -> list[tuple]:
    """Describe each column of clusters.tsv. Only the first recommendation is marked."""
    figures = ("markov_time", "n_clusters", "stability", "mean_vi", "plateau", "robustness")
    rows: list[tuple] = [
        ("scale", "distance", "variant", *figures, "recommended", "reproducibility", "reason")
    ]
    first = next((sweep for sweep in sweeps if sweep.summary["recommended"].any()), None)
    for sweep in sweeps:
        summary = sweep.summary
        for partition in _selected([sweep]):
            is_marked = sweep is first and partition.is_recommended
            has_reason = is_marked or not summary["recommended"].any()
            key = partition.name, sweep.distance, sweep.variant
            numbers = (summary[name][partition.row] for name in figures)
            reason = summary["reason"][partition.row] if has_reason else ""
            rows.append((*key, *numbers, is_marked, partition.reproducibility, reason))
    return rows
