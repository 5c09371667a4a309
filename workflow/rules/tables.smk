rule record_run:
    """Record the versions, config, seed and input checksums behind the results."""
    input:
        files=lambda wildcards: [file for file in SOURCE_FILES if "{" not in file],
        versions=rules.read_expression.output.versions,
        notes=rules.read_annotations.output.notes,
    output:
        record=f"{OUT}/run.json",
    log:
        f"{LOGS}/record_run.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(INPUTS.all_mb / 1000),
    params:
        settings=lambda wildcards: SETTINGS,
        files=lambda wildcards: SOURCE_FILES,
        code=code("record_run"),
    script:
        "../scripts/record_run.py"


rule tabulate_clusters:
    """Write one condition's selected clusterings. Asking for it builds all its tables."""
    input:
        **SELECTION,
        conditions=rules.read_expression.output.conditions,
        summaries=per_sweep("sweep.parquet"),
        partitions=per_sweep("partitions.parquet"),
        symbols=rules.read_annotations.output.symbols,
        networks=expand(rules.build_network.output.network, distance=DISTANCES, allow_missing=True),
        scores=if_diagnosed(per_sweep("scores.parquet")),
        significance=(
            per_sweep("significance.parquet") if SETTINGS["significance"]["rewirings"] else []
        ),
        enrichment=rules.enrich_clusters.output.enrichment,
        baselines=if_diagnosed(rules.score_baselines.output.scores),
        record=rules.record_run.output.record,
    output:
        clusters=f"{CONDITION}/clusters.tsv",
        scales=f"{CONDITION}/scales.tsv",
        tidy=f"{CONDITION}/members.tsv",
        gmt=f"{CONDITION}/clusters.gmt",
        graphs=[f"{CONDITION}/{distance}/network.graphml" for distance in DISTANCES],
    log:
        f"{LOGS}/tabulate_clusters/{{condition}}.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 50),
        runtime=minutes(THOUSANDS / 5),
    params:
        condition=condition_name,
        sweeps=SWEEPS,
        code=code("tabulate_clusters"),
    script:
        "../scripts/tabulate_clusters.py"
