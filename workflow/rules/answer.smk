# The answer is the clusters across conditions, or the only condition's under its first distance.
if len(CONDITIONS) > 1:
    ANSWER_NETWORK = ANSWER_SWEEP = f"{OUT}/modules"
else:
    ANSWER_NETWORK = f"{OUT}/conditions/{next(iter(FOLDERS))}/{DISTANCES[0]}"
    ANSWER_SWEEP = f"{ANSWER_NETWORK}/undirected"


rule decide_answer:
    """Decide the clusters, with their subclusters, patterns, leading genes and terms."""
    input:
        **MODEL,
        **SELECTION,
        **KNOWLEDGE,
        network=f"{ANSWER_NETWORK}/network.parquet",
        summary=f"{ANSWER_SWEEP}/sweep.parquet",
        partitions=f"{ANSWER_SWEEP}/partitions.parquet",
        tests=rules.read_expression.output.tests,
        overall=rules.select_genes.output.overall,
        left_out=rules.select_genes.output.left_out,
    output:
        genes=f"{OUT}/answer/genes.parquet",
        clusters=f"{OUT}/answer/clusters.parquet",
        curves=f"{OUT}/answer/curves.parquet",
        enrichment=f"{OUT}/answer/enrichment.parquet",
        scale=f"{OUT}/answer/scale.parquet",
    log:
        f"{LOGS}/decide_answer.log",
    priority: 20
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * INPUTS.expression.unpacked_mb + THOUSANDS * 30 + EXACT_MB),
        runtime=minutes(THOUSANDS / 4),
    params:
        sweeps=SWEEPS[:1],
        settings=used(
            *SWEEPING,
            "clusters",
            "cluster_order",
            "scales",
            "enrichment",
            "modules.size_weight",
            "response",
        ),
        code=code("decide_answer"),
    script:
        "../scripts/decide_answer.py"


ANSWER = {**MODEL, "signal": SELECTION["signal"], "answer": rules.decide_answer.output}


rule tabulate_answer:
    """Write the answer as tables and a workbook, with methods and a summary."""
    input:
        **ANSWER,
        notes=rules.read_expression.output.notes,
        annotation_notes=rules.read_annotations.output.notes,
        sample_quality=rules.read_expression.output.sample_quality,
        tests=rules.read_expression.output.tests,
        contrasts=rules.read_expression.output.contrasts,
        choice=rules.select_genes.output.notes,
        terms=rules.read_annotations.output.terms,
        record=rules.record_run.output.record,
    output:
        genes=f"{OUT}/genes.tsv",
        clusters=f"{OUT}/clusters.tsv",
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
    """Draw the recommended clusters: their heat map, curves, leading genes and top terms."""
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
