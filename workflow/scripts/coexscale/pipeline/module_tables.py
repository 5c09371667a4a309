"""The stage that describes the clusters across conditions, which the files call modules."""

from collections.abc import Mapping, Sequence

import numpy as np

from coexscale.across.coherence import coherence, noise_levels, shared_response
from coexscale.across.modules import module_profiles
from coexscale.distances.euclidean import scaled_responses
from coexscale.pipeline.enrichment import Enricher
from coexscale.pipeline.scale_rows import Scale, gmt_rows, named_scales, tidy_table, wide_table
from coexscale.results import schemas
from coexscale.results.annotations import Knowledge
from coexscale.results.display import displayed_scales
from coexscale.results.expression import CLUSTERED, Condition, Selection
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import from_parts
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import Sweep

_TOP_TERMS = 3


def describe_modules(
    selection: Selection,
    usable: np.ndarray,
    modules: SweepTables,
    knowledge: Knowledge,
    settings: Settings,
) -> Outputs:
    """Describe the selected clusterings and, in the `other_` tables, the others in the report."""
    genes, conditions, summary = selection.genes, selection.conditions(), modules.scales()
    displayed, is_selected = displayed_scales(modules)
    selected, others = displayed[is_selected], displayed[~is_selected]
    enricher, scales = (
        Enricher(genes, usable, knowledge, settings),
        named_scales({("modules", "undirected"): selected}),
    )
    enriched, coherent = enricher.parts(selected), _coherence(selected, conditions, settings)
    profiles = [
        {"markov_time": time, "condition": name, **module_profiles(condition.profiles, labels)}
        for time, labels in zip(selected.times, selected.labels, strict=True)
        for name, condition in conditions.items()
    ]
    return {
        "table": wide_table(genes, scales),
        "tidy": tidy_table(genes, np.full(len(genes), CLUSTERED), scales),
        "gmt": gmt_rows(genes, scales),
        "overview": _overview(
            scales, summary["markov_time"][summary["recommended"]], coherent, enriched
        ),
        "profiles": from_parts(schemas.MODULE_PROFILES, profiles),
        "coherence": from_parts(schemas.MODULE_COHERENCE, coherent),
        "enrichment": from_parts(schemas.MODULE_ENRICHMENT, enriched),
        "other_coherence": from_parts(
            schemas.MODULE_COHERENCE, _coherence(others, conditions, settings)
        ),
        "other_enrichment": from_parts(schemas.MODULE_ENRICHMENT, enricher.parts(others)),
    }


def _coherence(sweep: Sweep, conditions: Mapping[str, Condition], settings: Settings) -> list[dict]:
    amplitude, min_coherence = (
        settings["response"]["amplitude"],
        settings["modules"]["min_coherence"],
    )
    changes, parts = [condition.profiles.filled() for condition in conditions.values()], []
    for time, count, labels in zip(sweep.times, sweep.n_clusters, sweep.labels, strict=True):
        levels = noise_levels(changes, count, amplitude, settings["seed"])
        for condition, condition_changes, noise in zip(
            conditions.values(), changes, levels, strict=True
        ):
            is_measured = condition.profiles.is_measured
            observed = shared_response(
                scaled_responses(condition_changes, amplitude), labels, is_measured
            )
            beyond_noise = coherence(observed, noise)
            key = {
                "markov_time": time,
                "condition": condition.name,
                "cluster": np.arange(count) + 1,
            }
            holds = (beyond_noise >= min_coherence) & condition.has_signal
            parts.append(
                {
                    **key,
                    "coherence": beyond_noise,
                    "holds": holds,
                    "observed": observed,
                    "noise": noise,
                }
            )
    return parts


def _overview(
    scales: Sequence[Scale],
    recommended: np.ndarray,
    coherent: Sequence[dict],
    enriched: Sequence[dict],
) -> list[tuple]:
    """The rows of modules/overview.tsv, one for each cluster of each selected clustering."""
    header = ("scale", "module", "genes", "mean_confidence", "holds_in", "top_terms")
    rows: list[tuple] = [(*header, "mean_membership", "reproducibility", "recommended")]
    names = {
        (p["markov_time"], p["cluster"][0]): p["name"][p["folded_under"] == ""] for p in enriched
    }
    for scale in scales:
        scale_parts = [part for part in coherent if part["markov_time"] == scale.markov_time]
        for module in range(1, scale.clusters.max() + 1):
            members = scale.members(module)
            holds_in = "; ".join(
                part["condition"] for part in scale_parts if part["holds"][module - 1]
            )
            terms = "; ".join(names.get((scale.markov_time, module), [])[:_TOP_TERMS])
            trust = (
                scale.membership[members].mean(),
                scale.reproducibility,
                scale.markov_time in recommended,
            )
            rows.append(
                (
                    scale.name,
                    module,
                    len(members),
                    scale.confidence[members].mean(),
                    holds_in,
                    terms,
                    *trust,
                )
            )
    return rows
