rule measure_distances:
    """Write one condition's distances between all pairs of genes."""
    input:
        **SELECTION,
    output:
        distances=f"{PAIR}/distances.parquet",
    log:
        f"{LOGS}/measure_distances/{{condition}}.{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=memory(THOUSANDS * THREADS * 20),
        runtime=minutes(THOUSANDS**2 / 8),
    params:
        condition=condition_name,
        settings=distance_settings,
        code=code("measure_distances"),
    script:
        "../scripts/measure_distances.py"


rule build_network:
    """Sparsify one distance matrix into its relaxed spanning tree or neighbour graph."""
    input:
        **SELECTION,
        distances=kept_distances,
    output:
        network=f"{PAIR}/network.parquet",
    log:
        f"{LOGS}/build_network/{{condition}}.{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: network_threads
    resources:
        mem_mb=memory(THOUSANDS * 50),
        runtime=minutes(THOUSANDS**2 / 50),
    params:
        condition=condition_name,
        settings=network_settings,
        code=code("build_network"),
    script:
        "../scripts/build_network.py"


rule direct_edges:
    """Give each edge its more probable direction by CSI."""
    input:
        **SELECTION,
        network=rules.build_network.output.network,
    output:
        directions=f"{PAIR}/directions.parquet",
    log:
        f"{LOGS}/direct_edges/{{condition}}.{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(THOUSANDS * max(TIMES.values()) ** 3 / 5000),
    params:
        condition=condition_name,
        settings=used("direction"),
        code=code("direct_edges"),
    script:
        "../scripts/direct_edges.py"
