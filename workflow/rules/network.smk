rule measure_distances:
    """Write one condition's distances between all pairs of genes."""
    input:
        reads("measure_distances"),
    output:
        **writes("measure_distances"),
    log:
        log_of("measure_distances"),
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=memory(THOUSANDS * THREADS * 20),
        runtime=minutes(THOUSANDS**2 / 8),
    params:
        job=told("measure_distances"),
    script:
        RUN_STAGE


rule build_network:
    """Sparsify one distance matrix into its relaxed spanning tree or neighbour graph."""
    input:
        reads("build_network"),
    output:
        **writes("build_network"),
    log:
        log_of("build_network"),
    conda:
        ENVIRONMENT
    threads: network_threads
    resources:
        mem_mb=memory(THOUSANDS * 50),
        runtime=minutes(THOUSANDS**2 / 50),
    params:
        job=told("build_network"),
    script:
        RUN_STAGE


rule direct_edges:
    """Give each edge its more probable direction by CSI."""
    input:
        reads("direct_edges"),
    output:
        **writes("direct_edges"),
    log:
        log_of("direct_edges"),
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(THOUSANDS * MOST_TIMES**3 / 5000),
    params:
        job=told("direct_edges"),
    script:
        RUN_STAGE
