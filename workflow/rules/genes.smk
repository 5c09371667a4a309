rule rank_genes:
    """Score each gene in each condition: a smooth response against white noise."""
    input:
        expression=rules.read_expression.output.expression,
        conditions=rules.read_expression.output.conditions,
    output:
        ranking=f"{OUT}/genes/ranking.parquet",
    log:
        f"{LOGS}/rank_genes.log",
    priority: 200
    conda:
        ENVIRONMENT
    # Every condition waits for this job, so it must not wait for several cores to be free at once.
    threads: min(SETTINGS["threads"], 1 + len(CONDITIONS) // 50)
    resources:
        mem_mb=memory(30 * INPUTS.expression.unpacked_mb),
        runtime=minutes(INPUTS.expression.unpacked_mb / 5),
    params:
        settings=used("filter.noise_ratio"),
        code=code("rank_genes"),
    script:
        "../scripts/rank_genes.py"


rule select_genes:
    """Choose the genes to cluster, or take those of `gene_list`."""
    input:
        expression=rules.read_expression.output.expression,
        listed=rules.read_expression.output.listed,
        excluded=rules.read_expression.output.excluded,
        ranking=rules.rank_genes.output.ranking,
    output:
        selected=f"{OUT}/genes/selected.parquet",
        left_out=f"{OUT}/genes/left_out.parquet",
        left_out_table=f"{OUT}/genes/left_out.tsv",
        expression=f"{OUT}/genes/expression.parquet",
    log:
        f"{LOGS}/select_genes.log",
    priority: 200
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * INPUTS.expression.unpacked_mb),
        runtime=minutes(INPUTS.expression.unpacked_mb / 50),
    params:
        settings=used("filter", "limits.genes", "limits.bhc_genes"),
        code=code("select_genes"),
    script:
        "../scripts/select_genes.py"
