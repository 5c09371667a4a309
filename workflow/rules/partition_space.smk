rule map_partition_space:
    """Link the conditions' clusterings, group them, and attach the interaction networks."""
    input:
        genes=rules.select_genes.output.selected,
        summaries=per_condition(f"{PAIR}/undirected/sweep.parquet"),
        partitions=per_condition(f"{PAIR}/undirected/partitions.parquet"),
        network_summaries=per_network(rules.sweep_interactions.output.summary),
        network_partitions=per_network(rules.sweep_interactions.output.partitions),
    output:
        nodes=f"{SPACE}/nodes.parquet",
        edges=f"{SPACE}/edges.parquet",
        summary=f"{SPACE}/sweep.parquet",
        groups=f"{SPACE}/groups.parquet",
        links=f"{SPACE}/network_links.parquet",
        link_counts=f"{SPACE}/network_link_counts.parquet",
    log:
        f"{LOGS}/map_partition_space/{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: useful_threads(len(CONDITIONS) ** 2, SETTINGS["threads"])
    resources:
        mem_mb=memory(len(CONDITIONS) ** 2 / 4 + len(CONDITIONS) * THOUSANDS * 4),
        runtime=minutes(len(CONDITIONS) ** 2 * THOUSANDS / 2000),
    params:
        conditions=lambda wildcards: CONDITIONS,
        networks=NETWORKS,
        settings=used(*SWEEPING, "partition_space", "scales"),
        code=code("map_partition_space"),
    script:
        "../scripts/map_partition_space.py"
