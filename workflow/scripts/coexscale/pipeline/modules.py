"""The stage that clusters the genes across all conditions."""

from collections.abc import Callable

import numpy as np

from coexscale.across.modules import module_map
from coexscale.compiled.threads import single_blas_thread
from coexscale.genes.means import CellMeans
from coexscale.network.build import GraphSettings, point_network
from coexscale.pipeline.sweeping import judged, quick_settings, unswept
from coexscale.results import schemas
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.networks import network_table
from coexscale.results.sweeps import sweep_tables
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import undirected_walk


def module_places(
    estimates: CellMeans, model: Model, settings: Settings
) -> Callable[[np.ndarray], np.ndarray]:
    weights = settings["modules"]["size_weight"], settings["response"]["amplitude"]
    return module_map(estimates, list(model.responses.values()), *weights)


def find_modules(
    selection: Selection, model: Model, settings: Settings, threads: int = 1
) -> Outputs:
    genes, rule, conditions = selection.genes, settings["modules"], selection.conditions().values()
    if not len(genes):
        return {"network": schemas.NETWORK.empty_table(), **unswept()._asdict()}
    estimates = model.as_repeated(genes)
    with single_blas_thread():
        place = module_places(estimates, model, settings)
        graph = GraphSettings("adaptive", neighbours=rule["neighbours"])
        edges, weights = point_network(place(estimates.means), graph, threads)
        walk = undirected_walk(len(genes), edges.source, edges.target, weights)
        found = sweep(walk, quick_settings(settings), threads)
        has_signal = any(condition.has_signal for condition in conditions)
        found, scales = judged(found, estimates, place, has_signal, settings, threads)
    return {
        "network": network_table(genes, edges, weights),
        **sweep_tables(genes, found, scales)._asdict(),
    }
