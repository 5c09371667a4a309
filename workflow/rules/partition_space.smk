rule map_partition_space:
    """Link the conditions' clusterings, group them, and attach the interaction networks."""
    input:
        reads("map_partition_space"),
    output:
        **writes(
            "map_partition_space",
            summary="sweep.parquet",
            links="network_links.parquet",
            link_counts="network_link_counts.parquet",
        ),
    log:
        log_of("map_partition_space"),
    conda:
        ENVIRONMENT
    threads: useful_threads(len(CONDITIONS) ** 2, SETTINGS["threads"])
    resources:
        mem_mb=memory(len(CONDITIONS) ** 2 / 4 + len(CONDITIONS) * THOUSANDS * 4),
        runtime=minutes(len(CONDITIONS) ** 2 * THOUSANDS / 2000),
    params:
        job=told("map_partition_space"),
    script:
        RUN_STAGE
