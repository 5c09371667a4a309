rule score_partitions:
    """Score every clustering of one condition and distance."""
    input:
        **SELECTION,
        terms=rules.read_annotations.output.terms,
        gene_terms=rules.read_annotations.output.gene_terms,
        summaries=rules.sweep_network.output.summaries,
        partitions=rules.sweep_network.output.partitions,
    output:
        scores=per_variant("scores.parquet"),
    log:
        f"{LOGS}/score_partitions/{{condition}}.{{distance}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 50),
        runtime=minutes(THOUSANDS / 2),
    params:
        condition=condition_name,
        settings=used("gp"),
        code=code("score_partitions"),
    script:
        "../scripts/score_partitions.py"


rule enrich_clusters:
    """Find the GO terms and gene sets that are enriched in each selected cluster."""
    input:
        **SELECTION,
        **MODEL,
        **KNOWLEDGE,
        summaries=per_sweep("sweep.parquet"),
        partitions=per_sweep("partitions.parquet"),
    output:
        enrichment=f"{CONDITION}/enrichment.parquet",
        table=f"{CONDITION}/enrichment.tsv",
        other_enrichment=f"{CONDITION}/other_enrichment.parquet",
    log:
        f"{LOGS}/enrich_clusters/{{condition}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 30),
        runtime=minutes(THOUSANDS / 4),
    params:
        sweeps=SWEEPS,
        settings=used("enrichment"),
        code=code("enrich_clusters"),
    script:
        "../scripts/enrich_clusters.py"
