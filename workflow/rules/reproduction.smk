rule reproduce_paper:
    """Set each checkable number and claim of the paper beside this run's. Yeast study only."""
    input:
        reads("reproduce_paper"),
    output:
        **writes("reproduce_paper", table="reproduction.tsv", page="reproduction.md"),
    log:
        log_of("reproduce_paper"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(VALUES / 5000),
        runtime=minutes(),
    params:
        job=told("reproduce_paper"),
    script:
        RUN_STAGE
