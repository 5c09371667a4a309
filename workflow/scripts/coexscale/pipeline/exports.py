"""The stage that exports one condition's clusterings as TSV, GMT and GraphML."""

import logging

from coexscale.pipeline.scale_rows import gmt_rows, named_scales, scale_rows, tidy_table, wide_table
from coexscale.results.annotations import read_symbols
from coexscale.results.condition import ConditionResults
from coexscale.results.graphml import LabelledGraph
from coexscale.results.networks import read_numbered
from coexscale.results.writing import Outputs

log = logging.getLogger(__name__)


def tabulate_clusters(condition: ConditionResults) -> Outputs:
    run, genes = condition.run, condition.chosen.genes
    sweeps = {key: condition.sweep_tables(*key) for key in run.sweeps}
    selected = {key: tables.selected() for key, tables in sweeps.items()}
    nodes = {"name": genes, "label": read_symbols(run.stored("inputs/gene_symbols"), genes)}
    graphs = []
    for distance in run.distances:
        distance_scales = named_scales(
            {key: sweep for key, sweep in selected.items() if key[0] == distance}
        )
        edges = read_numbered(condition.stored(f"{distance}/network"), genes)
        graphs.append(LabelledGraph(nodes | {s.name: s.clusters for s in distance_scales}, edges))
    scales = named_scales(selected)
    if not scales and condition.chosen.is_clustered.any():
        log.warning(
            "%s has no selected clustering. `coexscale export` gives a clustering of any size.",
            condition.name,
        )
    return {
        "clusters": wide_table(genes, scales),
        "scales": scale_rows(sweeps),
        "tidy": tidy_table(genes, condition.chosen.status, scales),
        "gmt": gmt_rows(genes, scales),
        "graphs": graphs,
    }
