"""The stage that scores the partitions of sweeps."""

from collections.abc import Iterable

from coexscale.evaluation import scores
from coexscale.gp.model import HyperparameterRanges
from coexscale.results import schemas
from coexscale.results.annotations import read_annotation
from coexscale.results.expression import Condition
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Table, make_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def score_partitions(
    condition: Condition,
    sweeps: Iterable[SweepTables],
    terms: Table,
    gene_terms: Table,
    settings: Settings,
) -> Outputs:
    clustered = condition.clustered()
    if not len(clustered.genes):
        return {"scores": [schemas.SCORES.empty_table() for _ in sweeps]}
    annotations = read_annotation(terms, gene_terms, clustered.genes).by_aspect()
    ranges, tables = HyperparameterRanges(**settings["gp"]), []
    for sweep in (stored.read().among(condition.is_clustered) for stored in sweeps):
        scored = scores.score_partitions(sweep.labels, clustered.profiles, ranges, annotations)
        scales = {"markov_time": sweep.times, "n_clusters": sweep.n_clusters}
        tables.append(make_table(schemas.SCORES, scales | scored))
    return {"scores": tables}
