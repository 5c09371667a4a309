rule grow_bhc_tree:
    """Cluster one condition by Bayesian hierarchical clustering."""
    input:
        reads("grow_bhc_tree"),
    output:
        **writes("grow_bhc_tree"),
    log:
        log_of("grow_bhc_tree"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(BASELINE_GENES**2 / 1e5),
        runtime=minutes(BASELINE_GENES**2 * MOST_TIMES / 2e7),
    params:
        job=told("grow_bhc_tree"),
    script:
        RUN_STAGE


rule score_baselines:
    """Score the clusterings of BHC, k-means and Ward's method."""
    input:
        reads("score_baselines"),
    output:
        **writes("score_baselines", scores="baselines.parquet"),
    log:
        log_of("score_baselines"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(BASELINE_GENES**2 / 2.5e4),
        runtime=minutes(BASELINE_GENES**2 / 4e6),
    params:
        job=told("score_baselines"),
    script:
        RUN_STAGE


rule compare_methods:
    """Tabulate which method wins each score, and the clusterings nearest to BHC's best."""
    input:
        reads("compare_methods"),
    output:
        **writes("compare_methods"),
    log:
        log_of("compare_methods"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(len(CONDITIONS) * THOUSANDS / 20),
    params:
        job=told("compare_methods"),
    script:
        RUN_STAGE
