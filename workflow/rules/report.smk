rule fit_curves:
    """Give each shown cluster of one condition its GP posterior curve and band."""
    input:
        reads("fit_curves"),
    output:
        **writes("fit_curves"),
    log:
        log_of("fit_curves"),
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(MOST_TIMES**3 / 2e5),
    params:
        job=told("fit_curves"),
    script:
        RUN_STAGE


rule build_report:
    """Write the interactive report: one file that needs no network and no figure."""
    input:
        reads("build_report"),
    output:
        **writes("build_report"),
    log:
        log_of("build_report"),
    priority: 15
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * (30 + 3 * len(CONDITIONS)) + VALUES / 10000),
        runtime=minutes(THOUSANDS * len(CONDITIONS) / 30),
    params:
        job=told("build_report"),
    script:
        RUN_STAGE
