rule diagnose_networks:
    """Describe every network, and how alike the networks are."""
    input:
        **SELECTION,
        terms=rules.read_annotations.output.terms,
        gene_terms=rules.read_annotations.output.gene_terms,
        distances=per_pair(rules.measure_distances.output.distances, but="response"),
        networks=per_pair(rules.build_network.output.network),
    output:
        networks=f"{OUT}/diagnostics/networks.parquet",
        genes=f"{OUT}/diagnostics/genes.parquet",
        pairs=f"{OUT}/diagnostics/pairs.parquet",
        dendrogram=f"{OUT}/diagnostics/dendrogram.parquet",
        gene_sets=f"{OUT}/diagnostics/gene_sets.parquet",
    log:
        f"{LOGS}/diagnose_networks.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(len(CONDITIONS) * len(DISTANCES) * (4 + THOUSANDS)),
        runtime=minutes(len(CONDITIONS) * THOUSANDS**2 / 50),
    params:
        distances=DISTANCES,
        settings=used("seed", "response"),
        code=code("diagnose_networks"),
    script:
        "../scripts/diagnose_networks.py"


rule overlap_top_lists:
    """Count the genes that the conditions' top lists share."""
    input:
        ranking=rules.rank_genes.output.ranking,
        selected=rules.select_genes.output.selected,
        terms=rules.read_annotations.output.terms,
        gene_terms=rules.read_annotations.output.gene_terms,
    output:
        top_lists=f"{OUT}/diagnostics/top_lists.parquet",
    log:
        f"{LOGS}/overlap_top_lists.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(5 * INPUTS.expression.unpacked_mb),
        runtime=minutes(len(CONDITIONS) ** 2 / 5000),
    params:
        settings=used("filter.top_per_condition"),
        code=code("overlap_top_lists"),
    script:
        "../scripts/overlap_top_lists.py"
