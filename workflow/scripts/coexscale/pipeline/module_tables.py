"""The stage that describes the modules."""

from collections.abc import Mapping, Sequence

import numpy as np

from coexscale.across.modules import coherence, module_profiles
from coexscale.evaluation.enrichment import enrich_scales
from coexscale.results import schemas
from coexscale.results.annotations import read_annotation
from coexscale.results.clusters import Scale, gmt_rows, named_scales, tidy_rows, wide_rows
from coexscale.results.display import displayed_scales
from coexscale.results.expression import Condition
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import Table, from_parts
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import Sweep

_TOP_TERMS = 3


def describe_modules(
    conditions: Mapping[str, Condition],
    modules: SweepTables,
    terms: Table,
    gene_terms: Table,
    settings: Settings,
) -> Outputs:
    """The `other_` tables are for the scales that the report displays beside the selected ones."""
    genes = next(iter(conditions.values())).genes
    displayed, is_selected = displayed_scales(modules)
    selected, others = displayed[is_selected], displayed[~is_selected]
    known, max_q = read_annotation(terms, gene_terms, genes), settings["enrichment"]["max_q"]
    enriched, other_terms = (
        enrich_scales(s, known.matrix, known.terms, max_q) for s in (selected, others)
    )
    coherent, scales = (
        _coherence(selected, conditions, settings),
        named_scales({("modules", "undirected"): selected}),
    )
    profiles = [
        {"markov_time": time, "condition": name, **module_profiles(condition.profiles, labels)}
        for time, labels in zip(selected.times, selected.labels, strict=True)
        for name, condition in conditions.items()
    ]
    return {
        "table": wide_rows(genes, scales),
        "tidy": tidy_rows(genes, scales),
        "gmt": gmt_rows(genes, scales),
        "overview": _overview(scales, coherent, enriched),
        "profiles": from_parts(schemas.MODULE_PROFILES, profiles),
        "coherence": from_parts(schemas.MODULE_COHERENCE, coherent),
        "enrichment": from_parts(schemas.MODULE_ENRICHMENT, enriched),
        "other_coherence": from_parts(
            schemas.MODULE_COHERENCE, _coherence(others, conditions, settings)
        ),
        "other_enrichment": from_parts(schemas.MODULE_ENRICHMENT, other_terms),
    }


def _coherence(sweep: Sweep, conditions: Mapping[str, Condition], settings: Settings) -> list[dict]:
    parts, enough = [], settings["modules"]["min_coherence"]
    for time, labels in zip(sweep.times, sweep.labels, strict=True):
        for name, condition in conditions.items():
            shared = coherence(condition.profiles, labels, settings["response"]["amplitude"])
            key = {"markov_time": time, "condition": name, "cluster": np.arange(len(shared)) + 1}
            parts.append({**key, "coherence": shared, "holds": shared >= enough})
    return parts


def _overview(
    scales: Sequence[Scale], coherent: Sequence[dict], enriched: Sequence[dict]
) -> list[tuple]:
    """One line a module. `enriched` has one part per scale."""
    rows: list[tuple] = [("scale", "module", "genes", "mean_confidence", "holds_in", "top_terms")]
    for scale, terms in zip(scales, enriched, strict=True):
        own = [part for part in coherent if part["markov_time"] == scale.markov_time]
        for module in range(1, scale.clusters.max() + 1):
            confidence = scale.confidence[scale.clusters == module]
            holds_in = "; ".join(part["condition"] for part in own if part["holds"][module - 1])
            names = "; ".join(terms["name"][terms["cluster"] == module][:_TOP_TERMS])
            rows.append((scale.name, module, len(confidence), confidence.mean(), holds_in, names))
    return rows
