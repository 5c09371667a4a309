rule find_modules:
    """Cluster the genes across all conditions."""
    input:
        reads("find_modules"),
    output:
        **writes("find_modules", summary="sweep.parquet"),
    log:
        log_of("find_modules"),
    conda:
        ENVIRONMENT
    threads: LIGHT_THREADS
    resources:
        mem_mb=memory(THOUSANDS * SWEEP["restarts"] * 0.6 + VALUES / 5000 + EXACT_MB),
        runtime=minutes(THOUSANDS * SWEEP_EFFORT),
    params:
        job=told("find_modules"),
    script:
        RUN_STAGE


rule describe_modules:
    """Give each cluster across conditions its genes, profiles, coherence and terms."""
    input:
        reads("describe_modules"),
    output:
        **writes("describe_modules", table="modules.tsv", tidy="members.tsv", gmt="modules.gmt"),
    log:
        log_of("describe_modules"),
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(VALUES / 5000),
        runtime=minutes(VALUES / 1e6),
    params:
        job=told("describe_modules"),
    script:
        RUN_STAGE
