import re

from coexscale.settings import pick
from coexscale.orchestration.sizing import (
    exact_stability_mb,
    planned_genes,
    sweep_threads,
    useful_threads,
)
from coexscale.orchestration.startup import drop_default_rate_limit

drop_default_rate_limit(workflow.scheduling_settings)

CONDITIONS = list(FOLDERS.values())
DISTANCES = SETTINGS["distances"]
VARIANTS = SETTINGS["variants"]
DIRECTED = len(VARIANTS) > 1
SWEEPS = [(distance, variant) for distance in DISTANCES for variant in VARIANTS]
NETWORKS = list(SETTINGS["networks"])
HAS_PARTITION_SPACE = len(CONDITIONS) > 1

CONDITION = f"{OUT}/conditions/{{condition}}"
PAIR = f"{CONDITION}/{{distance}}"
SPACE = f"{OUT}/partition_space/{{distance}}"

GENES = planned_genes(SETTINGS, INPUTS.expression.unpacked_mb / len(SHEET.samples))
THOUSANDS = GENES / 1000
VALUES = GENES * sum(SAMPLE_COUNTS.values())
THREADS = useful_threads(GENES, SETTINGS["threads"])
SWEEP_THREADS = sweep_threads(GENES, len(CONDITIONS) * len(DISTANCES), SETTINGS["threads"])
LIGHT_THREADS = SWEEP_THREADS if SETTINGS["stability"] == "exact" else THREADS
BASELINE_GENES = min(GENES, SETTINGS["limits"]["bhc_genes"])
EXACT_MB = exact_stability_mb(GENES, SETTINGS, SWEEP_THREADS)

SWEEP = SETTINGS["sweep"]
SWEEPING = ("sweep", "stability", "optimiser", "seed", "limits.exact_genes")
# Roughly a sweep's minutes per thousand genes.
SWEEP_EFFORT = SWEEP["restarts"] * SWEEP["times_per_decade"] / 2000
SWEEP_EFFORT *= 30 if SETTINGS["stability"] == "exact" or SETTINGS["optimiser"] == "leiden" else 1


wildcard_constraints:
    condition="|".join(map(re.escape, FOLDERS)),
    distance="response|cosine|gp",


def network_threads(wildcards):
    """A `response` network is quick, and leaves a core for reading the annotations."""
    is_shared = wildcards.distance == "response" and workflow.local_exec
    return max(min(THREADS, workflow.cores - 1), 1) if is_shared else THREADS


def condition_name(wildcards):
    return FOLDERS[wildcards.condition]


def per_variant(file):
    """A file of each variant, within one condition and distance."""
    return [f"{PAIR}/{variant}/{file}" for variant in VARIANTS]


def per_sweep(file):
    """A file of each of SWEEPS, within one condition."""
    return [f"{CONDITION}/{distance}/{variant}/{file}" for distance, variant in SWEEPS]


def per_condition(patterns):
    return expand(patterns, condition=FOLDERS, allow_missing=True)


def per_network(patterns):
    return expand(patterns, network=NETWORKS, allow_missing=True)


def per_pair(pattern, but=None):
    """A file of each distance in turn, for all conditions."""
    wanted = [distance for distance in DISTANCES if distance != but]
    return [file for d in wanted for file in expand(pattern, condition=FOLDERS, distance=d)]


def if_diagnosed(files):
    """The files if `diagnostics` is on. Otherwise they are made only on request."""
    return files if SETTINGS["diagnostics"] else []


def kept_distances(wildcards):
    if wildcards.distance == "response" and not SETTINGS["keep_distances"]:
        return []
    return f"{OUT}/conditions/{wildcards.condition}/{wildcards.distance}/distances.parquet"


def used(*keys):
    """The settings that a stage reads. Only a change to these reruns it."""
    return pick(SETTINGS, *keys)


def distance_settings(wildcards):
    return used(*{wildcards.distance} & SETTINGS.keys())


def network_settings(wildcards):
    is_tree = SETTINGS["network"]["graph"][wildcards.distance] == "rmst"
    graph = f"network.graph.{wildcards.distance}", f"network.{'gamma' if is_tree else 'neighbours'}"
    return distance_settings(wildcards) | used(*graph)
