rule test_genes:
    """Test each gene for a change over time, for a difference between conditions, and at each time."""
    input:
        rules.read_expression.output.tests,


rule rank_genes:
    """Score each gene in each condition: a smooth response against white noise."""
    input:
        reads("rank_genes"),
    output:
        **writes("rank_genes"),
    log:
        log_of("rank_genes"),
    priority: 200
    conda:
        ENVIRONMENT
    # Every condition waits for this job, so it must not wait for several cores to be free at once.
    threads: min(SETTINGS["threads"], 1 + len(CONDITIONS) // 50)
    resources:
        mem_mb=memory(30 * TABLES_MB),
        runtime=minutes(TABLES_MB / 5),
    params:
        job=told("rank_genes"),
    script:
        RUN_STAGE


rule select_genes:
    """Choose the genes to cluster, or take those of `gene_list`."""
    input:
        reads("select_genes"),
    output:
        **writes("select_genes", left_out_table="left_out.tsv"),
    log:
        log_of("select_genes"),
    priority: 200
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * TABLES_MB),
        runtime=minutes(TABLES_MB / 50),
    params:
        job=told("select_genes"),
    script:
        RUN_STAGE
