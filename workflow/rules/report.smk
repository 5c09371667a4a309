from coexscale.report.assets import assets_hash

# What every view of one condition reads.
DISPLAYED = {
    "conditions": rules.read_expression.output.conditions,
    **SELECTION,
    "summaries": per_sweep("sweep.parquet"),
    "partitions": per_sweep("partitions.parquet"),
}
SPACE_TABLES = expand(rules.map_partition_space.output, distance=DISTANCES * HAS_PARTITION_SPACE)
DIAGNOSTICS = [
    *per_condition(per_sweep("scores.parquet")),
    *per_condition(rules.score_baselines.output.scores),
    *SPACE_TABLES,
    *rules.compare_methods.output,
    *rules.diagnose_networks.output,
    *rules.overlap_top_lists.output,
]


rule fit_curves:
    """Give each shown cluster of one condition its GP posterior curve and band."""
    input:
        **DISPLAYED,
    output:
        curves=f"{CONDITION}/curves.parquet",
    log:
        f"{LOGS}/fit_curves/{{condition}}.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(max(TIMES.values()) ** 3 / 2e5),
    params:
        condition=condition_name,
        sweeps=SWEEPS,
        settings=used("gp"),
        code=code("fit_curves"),
    script:
        "../scripts/fit_curves.py"


rule build_report:
    """Write the interactive report: one file that needs no network and no figure."""
    input:
        **SELECTION,
        conditions=DISPLAYED["conditions"],
        summaries=per_condition(DISPLAYED["summaries"]),
        partitions=per_condition(DISPLAYED["partitions"]),
        means=MODEL["means"],
        cells=MODEL["cells"],
        sample_quality=rules.read_expression.output.sample_quality,
        covariates=rules.read_expression.output.covariates,
        tests=rules.read_expression.output.tests,
        contrasts=rules.read_expression.output.contrasts,
        answer=rules.decide_answer.output,
        choice=rules.select_genes.output.notes,
        overall=rules.select_genes.output.overall,
        notes=rules.read_expression.output.notes,
        annotations=rules.read_annotations.output,
        left_out=rules.select_genes.output.left_out,
        networks=per_pair(rules.build_network.output.network),
        significance=per_condition(rules.tabulate_clusters.input.significance),
        enrichment=per_condition(rules.enrich_clusters.output),
        curves=per_condition(rules.fit_curves.output.curves),
        modules=rules.find_modules.output,
        module_tables=rules.describe_modules.output,
        diagnostics=if_diagnosed(DIAGNOSTICS),
        record=rules.record_run.output.record,
    output:
        report=f"{OUT}/report.html",
    log:
        f"{LOGS}/build_report.log",
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * (30 + 3 * len(CONDITIONS)) + VALUES / 10000),
        runtime=minutes(THOUSANDS * len(CONDITIONS) / 30),
    params:
        sweeps=SWEEPS,
        code=code("build_report"),
        assets=assets_hash(),
    script:
        "../scripts/build_report.py"
