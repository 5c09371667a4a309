rule sweep_network:
    """Find the best clustering at every Markov time, and select those that last."""
    input:
        **SELECTION,
        **MODEL,
        network=rules.build_network.output.network,
        directions=rules.direct_edges.output.directions if DIRECTED else [],
    output:
        summaries=per_variant("sweep.parquet"),
        partitions=per_variant("partitions.parquet"),
    log:
        f"{LOGS}/sweep_network/{{condition}}.{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: lambda wildcards: LIGHT_THREADS if wildcards.distance == "response" else SWEEP_THREADS
    resources:
        mem_mb=memory(THOUSANDS * SWEEP["restarts"] * 0.6 + EXACT_MB),
        runtime=minutes(THOUSANDS * SWEEP_EFFORT * len(VARIANTS)),
    params:
        condition=condition_name,
        settings=lambda wildcards: distance_settings(wildcards)
        | used(*SWEEPING, "variants", "scales", "cluster_order"),
        code=code("sweep_network"),
    script:
        "../scripts/sweep_network.py"


rule test_significance:
    """Compare each selected clustering with degree-preserving rewirings of its network."""
    input:
        **SELECTION,
        network=rules.build_network.output.network,
        directions=rules.direct_edges.output.directions if DIRECTED else [],
        summaries=rules.sweep_network.output.summaries,
    output:
        significance=per_variant("significance.parquet"),
    log:
        f"{LOGS}/test_significance/{{condition}}.{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 30 + EXACT_MB),
        runtime=minutes(THOUSANDS * SWEEP_EFFORT * SETTINGS["significance"]["rewirings"] / 10),
    params:
        condition=condition_name,
        settings=used(*SWEEPING, "variants", "significance"),
        code=code("test_significance"),
    script:
        "../scripts/test_significance.py"


rule sweep_interactions:
    """Sweep the largest component of one interaction network."""
    input:
        interactions=rules.read_interactions.output.interactions,
    output:
        summary=f"{OUT}/networks/{{network}}/sweep.parquet",
        partitions=f"{OUT}/networks/{{network}}/partitions.parquet",
    log:
        f"{LOGS}/sweep_interactions/{{network}}.log",
    conda:
        ENVIRONMENT
    threads: SWEEP_THREADS
    resources:
        mem_mb=memory(
            1000 + exact_stability_mb(SETTINGS["limits"]["exact_genes"], SETTINGS, SWEEP_THREADS)
        ),
        runtime=minutes(SWEEP_EFFORT * (10 + INPUTS.networks_mb / 10)),
    params:
        settings=used(*SWEEPING, "scales"),
        code=code("sweep_interactions"),
    script:
        "../scripts/sweep_interactions.py"
