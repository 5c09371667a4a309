"""The stages that sweep a network: that across all conditions, or one condition's."""

from coexscale.compiled.threads import single_blas_thread
from coexscale.distances.base import SquaredEuclidean
from coexscale.evaluation.reproducibility import with_reproducibility
from coexscale.network.build import GraphSettings, build_network
from coexscale.pipeline.clusters.search import search_settings, variant_walk
from coexscale.pipeline.clusters.subjects import Subject
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.networks import network_table
from coexscale.results.sweeps import sweep_tables
from coexscale.results.tables import from_parts
from coexscale.stability.recommendation import recommend
from coexscale.stability.scales import ScaleRule, Scales, Sweep, choose_scales
from coexscale.stability.sweep import sweep
from coexscale.stability.walk import Walk, undirected_walk


def find_modules(job: Job) -> Outputs:
    genes = job.selection.genes
    if not len(genes):
        return {"network.parquet": from_parts(schemas.NETWORK), **_unswept()}
    with single_blas_thread():
        subject = Subject.of_modules(genes, job.model, job.settings)
        graph = GraphSettings("adaptive", neighbours=job.settings["modules"]["neighbours"])
        distance = SquaredEuclidean("response", subject.to_points(subject.estimates.means))
        edges, weights = build_network(distance, graph, threads=job.threads)
        walk = undirected_walk(len(genes), edges.source, edges.target, weights)
        swept, scales = _sweep(job, walk, subject, any(job.columns("genes/signal")["has_signal"]))
    return {
        "network.parquet": network_table(genes, edges, weights),
        **sweep_tables(genes, swept, scales),
    }


def sweep_network(job: Job) -> Outputs:
    chosen, outputs = job.chosen, Outputs()
    genes = chosen.linked().genes
    for variant in job.settings["variants"]:
        tables = _unswept()
        if len(genes):
            make_walk, edges = variant_walk(job, job.folder, variant, genes)
            subject = Subject.of_condition(chosen, job.model, job.distance, job.settings)
            swept, scales = _sweep(job, make_walk(*edges), subject, chosen.has_signal)
            swept = swept.with_others(chosen.is_linked, chosen.is_clustered)
            tables = sweep_tables(chosen.genes, swept, scales)
        outputs |= {f"{variant}/{file}": table for file, table in tables.items()}
    return outputs


def _sweep(job: Job, walk: Walk, subject: Subject, has_signal: bool) -> tuple[Sweep, Scales]:
    """The sweep with its reproducibility, and its selected and recommended clusterings."""
    settings, estimates = job.settings, subject.estimates
    search = search_settings(settings, job.distance or "response")
    rule = ScaleRule(**settings["scales"])
    swept = sweep(walk, search, job.threads)
    robust = choose_scales(swept, rule)
    swept = with_reproducibility(
        swept, estimates, subject.to_points, robust.selected, settings["seed"], job.threads
    )
    # A thorough sweep selects reliably, so only replicates may overrule its choice.
    scales = recommend(swept, robust, rule, has_signal, estimates.has_errors or not search.thorough)
    return subject.numbered(swept, settings["cluster_order"]), scales


def _unswept() -> Outputs:
    return {
        "sweep.parquet": from_parts(schemas.SWEEP),
        "partitions.parquet": from_parts(schemas.PARTITIONS),
    }
