"""The stage that describes the clusters across conditions, which the files call modules."""

from collections.abc import Iterator, Sequence

import numpy as np

from coexscale.across.coherence import coherence, noise_levels, shared_response
from coexscale.across.modules import module_profiles
from coexscale.distances.shapes import scaled_responses
from coexscale.pipeline.clusters.enrichment import Enricher
from coexscale.pipeline.clusters.exports import exported
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.expression import CLUSTERED, Condition
from coexscale.results.sweeps import Partition
from coexscale.results.tables import from_parts
from coexscale.settings import Settings

_TOP_TERMS = 3
_OVERVIEW = (
    *("scale", "module", "genes", "mean_confidence", "holds_in", "top_terms"),
    *("mean_membership", "reproducibility", "recommended"),
)


def describe_modules(job: Job) -> Outputs:
    """Describe the selected clusterings and, in the `other_` tables, the others in the report."""
    genes, conditions = job.selection.genes, list(job.selection.conditions().values())
    sweep, enricher = job.sweep_in("modules"), Enricher(job, genes)
    selected, others = sweep.selected, [p for p in sweep.displayed if not p.is_selected]
    enriched, coherent = enricher.parts(selected), [*_coherence(selected, conditions, job.settings)]
    profiles = (
        {"markov_time": p.markov_time, "condition": c.name, **module_profiles(c.profiles, p.labels)}
        for p in selected
        for c in conditions
    )
    tables = {
        "profiles": (schemas.MODULE_PROFILES, profiles),
        "coherence": (schemas.MODULE_COHERENCE, coherent),
        "enrichment": (schemas.MODULE_ENRICHMENT, enriched),
        "other_coherence": (schemas.MODULE_COHERENCE, _coherence(others, conditions, job.settings)),
        "other_enrichment": (schemas.MODULE_ENRICHMENT, enricher.parts(others)),
    }
    wide, tidy, sets = exported(genes, CLUSTERED, selected)
    return {f"modules/{name}.parquet": from_parts(*table) for name, table in tables.items()} | {
        "modules.tsv": wide,
        "modules/members.tsv": tidy,
        "modules/modules.gmt": sets,
        "modules/overview.tsv": [_OVERVIEW, *_overview(selected, coherent, enriched)],
    }


def _coherence(
    partitions: Sequence[Partition], conditions: Sequence[Condition], settings: Settings
) -> Iterator[dict]:
    amplitude, least = settings["response"]["amplitude"], settings["modules"]["min_coherence"]
    changes = [condition.profiles.filled() for condition in conditions]
    for partition in partitions:
        levels = noise_levels(changes, len(partition.sizes), amplitude, settings["seed"])
        for condition, its_changes, noise in zip(conditions, changes, levels, strict=True):
            responses = scaled_responses(its_changes, amplitude)
            observed = shared_response(responses, partition.labels, condition.profiles.is_measured)
            beyond_noise = coherence(observed, noise)
            yield {
                "markov_time": partition.markov_time,
                "condition": condition.name,
                "cluster": np.arange(len(observed)) + 1,
                "coherence": beyond_noise,
                "holds": (beyond_noise >= least) & condition.has_signal,
                "observed": observed,
                "noise": noise,
            }


def _overview(
    partitions: Sequence[Partition], coherent: Sequence[dict], enriched: Sequence[dict]
) -> Iterator[tuple]:
    """The rows of modules/overview.tsv, one for each cluster of each selected clustering."""
    names = {
        (p["markov_time"], p["cluster"][0]): p["name"][p["folded_under"] == ""] for p in enriched
    }
    for partition in partitions:
        parts = [part for part in coherent if part["markov_time"] == partition.markov_time]
        for label, size in enumerate(partition.sizes):
            members = partition.members(label)
            yield (
                *(partition.name, label + 1, size, partition.confidence[members].mean()),
                "; ".join(part["condition"] for part in parts if part["holds"][label]),
                "; ".join(names.get((partition.markov_time, label + 1), [])[:_TOP_TERMS]),
                partition.membership[members].mean(),
                *(partition.reproducibility, partition.is_recommended),
            )
