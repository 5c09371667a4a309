rule diagnose_networks:
    """Describe every network, and how alike the networks are."""
    input:
        reads("diagnose_networks"),
    output:
        **writes("diagnose_networks"),
    log:
        log_of("diagnose_networks"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(len(CONDITIONS) * len(DISTANCES) * (4 + THOUSANDS)),
        runtime=minutes(len(CONDITIONS) * THOUSANDS**2 / 50),
    params:
        job=told("diagnose_networks"),
    script:
        RUN_STAGE


rule overlap_top_lists:
    """Count the genes that the conditions' top lists share."""
    input:
        reads("overlap_top_lists"),
    output:
        **writes("overlap_top_lists"),
    log:
        log_of("overlap_top_lists"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(5 * TABLES_MB),
        runtime=minutes(len(CONDITIONS) ** 2 / 5000),
    params:
        job=told("overlap_top_lists"),
    script:
        RUN_STAGE
