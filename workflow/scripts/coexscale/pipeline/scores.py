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
    own = condition.clustered()
    if not len(own.genes):
        return {"scores": [schemas.SCORES.empty_table() for _ in sweeps]}
    annotations = read_annotation(terms, gene_terms, own.genes).by_aspect()
    ranges, tables = HyperparameterRanges(**settings["gp"]), []
    for found in (each.read().among(condition.is_clustered) for each in sweeps):
        scored = scores.score_partitions(found.labels, own.profiles, ranges, annotations)
        scales = {"markov_time": found.times, "n_clusters": found.n_clusters}
        tables.append(make_table(schemas.SCORES, scales | scored))
    return {"scores": tables}
