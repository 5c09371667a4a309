"""The stage that clusters the genes across all conditions."""

from coexscale.compiled.threads import single_blas_thread
from coexscale.network.build import GraphSettings, point_network
from coexscale.pipeline.subjects import Subject
from coexscale.pipeline.sweeping import quick_settings, unswept, with_scales
from coexscale.results import schemas
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.networks import network_table
from coexscale.results.sweeps import sweep_tables
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk


def find_modules(
    selection: Selection, model: Model, settings: Settings, threads: int = 1
) -> Outputs:
    genes, rule, conditions = selection.genes, settings["modules"], selection.conditions().values()
    if not len(genes):
        return {"network": schemas.NETWORK.empty_table(), **unswept()._asdict()}
    with single_blas_thread():
        subject = Subject.of_modules(genes, model, settings)
        graph = GraphSettings("adaptive", neighbours=rule["neighbours"])
        edges, weights = point_network(subject.to_points(subject.estimates.means), graph, threads)
        walk = undirected_walk(len(genes), edges.source, edges.target, weights)
        swept = sweep(walk, quick_settings(settings), threads)
        has_signal = any(condition.has_signal for condition in conditions)
        swept, scales = with_scales(swept, subject, has_signal, settings, threads)
    return {
        "network": network_table(genes, edges, weights),
        **sweep_tables(genes, swept, scales)._asdict(),
    }
