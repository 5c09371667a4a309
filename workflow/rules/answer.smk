# The answer is the modules, or the clusters of the only condition under its first distance.
if len(CONDITIONS) > 1:
    ANSWER_SWEEP = f"{OUT}/modules"
    ANSWER_TERMS = rules.describe_modules.output.enrichment
else:
    ANSWER_SWEEP = f"{OUT}/conditions/{next(iter(FOLDERS))}/{DISTANCES[0]}/undirected"
    ANSWER_TERMS = per_condition(rules.enrich_clusters.output.enrichment)

ANSWER = {
    **MODEL,
    **SELECTION,
    "terms": rules.read_annotations.output.terms,
    "symbols": rules.read_annotations.output.symbols,
    "summary": f"{ANSWER_SWEEP}/sweep.parquet",
    "partitions": f"{ANSWER_SWEEP}/partitions.parquet",
    "enrichment": ANSWER_TERMS,
}


rule tabulate_answer:
    """Write the recommended clusters as a table and a workbook, with methods and a summary."""
    input:
        **ANSWER,
        notes=rules.read_expression.output.notes,
        annotation_notes=rules.read_annotations.output.notes,
        sample_quality=rules.read_expression.output.sample_quality,
        tests=rules.test_genes.output.tests,
        contrasts=rules.test_genes.output.contrasts,
        choice=rules.select_genes.output.notes,
        overall=rules.select_genes.output.overall,
        left_out=rules.select_genes.output.left_out,
        record=rules.record_run.output.record,
    output:
        genes=f"{OUT}/genes.tsv",
        workbook=f"{OUT}/results.xlsx",
        methods=f"{OUT}/methods.txt",
        summary=f"{OUT}/summary.txt",
    log:
        f"{LOGS}/tabulate_answer.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * INPUTS.expression.unpacked_mb),
        runtime=minutes(INPUTS.expression.unpacked_mb / 20),
    params:
        sweeps=SWEEPS[:1],
        code=code("tabulate_answer"),
    script:
        "../scripts/tabulate_answer.py"


rule plot_overview:
    """Draw the recommended clusters: their heat map, curves, typical genes and top terms."""
    input:
        **ANSWER,
    output:
        pdf=f"{OUT}/figures/overview.pdf",
        svg=report(
            f"{OUT}/figures/overview.svg", caption="../report/overview.rst", category="Overview"
        ),
        png=f"{OUT}/figures/overview.png",
    log:
        f"{LOGS}/plot_overview.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * INPUTS.expression.unpacked_mb),
        runtime=minutes(),
    params:
        sweeps=SWEEPS[:1],
        code=code("plot_overview"),
    script:
        "../scripts/plot_overview.py"
