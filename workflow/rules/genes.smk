MODEL = {name: rules.read_expression.output[name] for name in ("means", "cells", "conditions")}
IS_RANKED = SETTINGS["filter"]["method"] == "rank"


rule test_genes:
    """Test each gene for a change over time, for a difference between conditions, and at each time."""
    input:
        rules.read_expression.output.tests,


rule rank_genes:
    """Score each gene in each condition: a smooth response against white noise."""
    input:
        **MODEL,
        expression=rules.read_expression.output.expression,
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
        **MODEL,
        expression=rules.read_expression.output.expression,
        listed=rules.read_expression.output.listed,
        excluded=rules.read_expression.output.excluded,
        tests=rules.read_expression.output.tests,
        ranking=rules.rank_genes.output.ranking if IS_RANKED else [],
    output:
        selected=f"{OUT}/genes/selected.parquet",
        overall=f"{OUT}/genes/overall.parquet",
        status=f"{OUT}/genes/status.parquet",
        signal=f"{OUT}/genes/signal.parquet",
        notes=f"{OUT}/genes/notes.parquet",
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
        settings=used("filter", "seed", "limits.genes"),
        code=code("select_genes"),
    script:
        "../scripts/select_genes.py"


SELECTION = {name: rules.select_genes.output[name] for name in ("expression", "status", "signal")}
KNOWLEDGE = {
    name: rules.read_annotations.output[name] for name in ("terms", "gene_terms", "symbols")
}
