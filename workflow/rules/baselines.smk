rule grow_bhc_tree:
    """Cluster one condition by Bayesian hierarchical clustering."""
    input:
        **SELECTION,
    output:
        tree=f"{CONDITION}/bhc/tree.parquet",
        best=f"{CONDITION}/bhc/best.parquet",
    log:
        f"{LOGS}/grow_bhc_tree/{{condition}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(BASELINE_GENES**2 / 1e5),
        runtime=minutes(BASELINE_GENES**2 * max(TIMES.values()) / 2e7),
    params:
        condition=condition_name,
        settings=used("gp", "bhc", "limits.bhc_genes"),
        code=code("grow_bhc_tree"),
    script:
        "../scripts/grow_bhc_tree.py"


rule score_baselines:
    """Score the clusterings of BHC, k-means and Ward's method."""
    input:
        **SELECTION,
        terms=rules.read_annotations.output.terms,
        gene_terms=rules.read_annotations.output.gene_terms,
        tree=rules.grow_bhc_tree.output.tree,
    output:
        scores=f"{CONDITION}/baselines.parquet",
    log:
        f"{LOGS}/score_baselines/{{condition}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(BASELINE_GENES**2 / 2.5e4),
        runtime=minutes(BASELINE_GENES**2 / 4e6),
    params:
        condition=condition_name,
        settings=used("gp", "seed", "limits.bhc_genes"),
        code=code("score_baselines"),
    script:
        "../scripts/score_baselines.py"


rule compare_methods:
    """Tabulate which method wins each score, and the clusterings nearest to BHC's best."""
    input:
        conditions=rules.read_expression.output.conditions,
        summaries=[per_condition(file) for file in per_sweep("sweep.parquet")],
        scores=[per_condition(file) for file in per_sweep("scores.parquet")],
        partitions=per_pair(f"{PAIR}/undirected/partitions.parquet"),
        baselines=per_condition(rules.score_baselines.output.scores),
        best=per_condition(rules.grow_bhc_tree.output.best),
    output:
        win_shares=f"{OUT}/comparisons/win_shares.parquet",
        bhc_nearest=f"{OUT}/comparisons/bhc_nearest.parquet",
    log:
        f"{LOGS}/compare_methods.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(len(CONDITIONS) * THOUSANDS / 20),
    params:
        sweeps=SWEEPS,
        code=code("compare_methods"),
    script:
        "../scripts/compare_methods.py"
