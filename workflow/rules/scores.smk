rule score_partitions:
    """Score every clustering of one condition and distance."""
    input:
        reads("score_partitions"),
    output:
        **writes("score_partitions"),
    log:
        log_of("score_partitions"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 50),
        runtime=minutes(THOUSANDS / 2),
    params:
        job=told("score_partitions"),
    script:
        RUN_STAGE


rule enrich_clusters:
    """Find the GO terms and gene sets that are enriched in each selected cluster."""
    input:
        reads("enrich_clusters"),
    output:
        **writes("enrich_clusters", table="enrichment.tsv"),
    log:
        log_of("enrich_clusters"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 30),
        runtime=minutes(THOUSANDS / 4),
    params:
        job=told("enrich_clusters"),
    script:
        RUN_STAGE
