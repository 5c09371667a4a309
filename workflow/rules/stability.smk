rule sweep_network:
    """Find the best clustering at every Markov time, and select those that last."""
    input:
        reads("sweep_network"),
    output:
        **writes("sweep_network", summaries="sweep.parquet"),
    log:
        log_of("sweep_network"),
    conda:
        ENVIRONMENT
    threads: lambda wildcards: LIGHT_THREADS if wildcards.distance == "response" else SWEEP_THREADS
    resources:
        mem_mb=memory(THOUSANDS * SWEEP["restarts"] * 0.6 + EXACT_MB),
        runtime=minutes(THOUSANDS * SWEEP_EFFORT * len(VARIANTS)),
    params:
        job=told("sweep_network"),
    script:
        RUN_STAGE


rule test_significance:
    """Compare each selected clustering with degree-preserving rewirings of its network."""
    input:
        reads("test_significance"),
    output:
        **writes("test_significance"),
    log:
        log_of("test_significance"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 30 + EXACT_MB),
        runtime=minutes(THOUSANDS * SWEEP_EFFORT * SETTINGS["significance"]["rewirings"] / 10),
    params:
        job=told("test_significance"),
    script:
        RUN_STAGE


rule sweep_interactions:
    """Sweep the largest component of one interaction network."""
    input:
        reads("sweep_interactions"),
    output:
        **writes("sweep_interactions", summary="sweep.parquet"),
    log:
        log_of("sweep_interactions"),
    conda:
        ENVIRONMENT
    threads: SWEEP_THREADS
    resources:
        mem_mb=memory(
            1000 + exact_stability_mb(SETTINGS["limits"]["exact_genes"], SETTINGS, SWEEP_THREADS)
        ),
        runtime=minutes(SWEEP_EFFORT * (10 + NETWORKS_MB / 10)),
    params:
        job=told("sweep_interactions"),
    script:
        RUN_STAGE
