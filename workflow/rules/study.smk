# The size of the study, from which the rules ask for cores, memory and time.

from coexscale.orchestration.resources import (
    exact_stability_mb,
    memory,
    minutes,
    planned_genes,
    sweep_threads,
    useful_threads,
)


def megabytes_of(*stages):
    return sum(INPUTS.unpacked_mb(task.settings) for task in PLAN.tasks(*stages))


TABLES_MB = megabytes_of("check_inputs")
ANNOTATIONS_MB = megabytes_of("read_annotations")
NETWORKS_MB = megabytes_of("read_interactions")
ALL_MB = TABLES_MB + ANNOTATIONS_MB + NETWORKS_MB

CONDITIONS, DISTANCES, VARIANTS = PLAN.folders, SETTINGS["distances"], SETTINGS["variants"]
COURSES = INPUTS.sheet.conditions.values()
MOST_TIMES = max(len({sample.time.value for sample in samples}) for samples in COURSES)
GENES = planned_genes(SETTINGS, TABLES_MB / len(INPUTS.sheet.samples))
THOUSANDS = GENES / 1000
VALUES = GENES * len(INPUTS.sheet.samples)
THREADS = useful_threads(GENES, SETTINGS["threads"])
SWEEP_THREADS = sweep_threads(GENES, len(CONDITIONS) * len(DISTANCES), SETTINGS["threads"])
LIGHT_THREADS = SWEEP_THREADS if SETTINGS["stability"] == "exact" else THREADS
BASELINE_GENES = min(GENES, SETTINGS["limits"]["bhc_genes"])
EXACT_MB = exact_stability_mb(GENES, SETTINGS, SWEEP_THREADS)

SWEEP = SETTINGS["sweep"]
# Roughly a sweep's minutes per thousand genes.
SWEEP_EFFORT = SWEEP["restarts"] * SWEEP["times_per_decade"] / 2000
SWEEP_EFFORT *= 30 if SETTINGS["stability"] == "exact" or SETTINGS["optimiser"] == "leiden" else 1


def network_threads(wildcards):
    """A `response` network is quick, and leaves a core for reading the annotations."""
    is_shared = wildcards.distance == "response" and workflow.local_exec
    return max(min(THREADS, workflow.cores - 1), 1) if is_shared else THREADS
