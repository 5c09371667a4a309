from coexscale.inputs.samples.roles import has_one_answer

ONE_ANSWER = has_one_answer(SETTINGS, len(CONDITIONS))
ONLY_RESPONSE = f"{OUT}/conditions/{next(iter(FOLDERS))}/response"
ONLY_SWEEP = {
    "network": f"{ONLY_RESPONSE}/network.parquet",
    "summary": f"{ONLY_RESPONSE}/undirected/sweep.parquet",
    "partitions": f"{ONLY_RESPONSE}/undirected/partitions.parquet",
}
MODULE_SCRIPT = "copy_files" if ONE_ANSWER else "find_modules"


rule find_modules:
    """Cluster the genes across all conditions, or copy the sweep of the only condition."""
    input:
        **(ONLY_SWEEP if ONE_ANSWER else SELECTION | MODEL),
    output:
        network=f"{OUT}/modules/network.parquet",
        summary=f"{OUT}/modules/sweep.parquet",
        partitions=f"{OUT}/modules/partitions.parquet",
    log:
        f"{LOGS}/find_modules.log",
    conda:
        ENVIRONMENT
    threads: 1 if ONE_ANSWER else LIGHT_THREADS
    resources:
        mem_mb=memory(THOUSANDS * SWEEP["restarts"] * 0.6 + VALUES / 5000 + EXACT_MB),
        runtime=minutes(THOUSANDS * SWEEP_EFFORT),
    params:
        settings=used(
            *SWEEPING,
            "modules.neighbours",
            "modules.size_weight",
            "response.amplitude",
            "scales",
            "cluster_order",
        ),
        code=code(MODULE_SCRIPT),
    script:
        f"../scripts/{MODULE_SCRIPT}.py"


rule describe_modules:
    """Give each cluster across conditions its genes, profiles, coherence and terms."""
    input:
        **SELECTION,
        **MODEL,
        **KNOWLEDGE,
        summary=rules.find_modules.output.summary,
        partitions=rules.find_modules.output.partitions,
    output:
        table=f"{OUT}/modules.tsv",
        tidy=f"{OUT}/modules/members.tsv",
        gmt=f"{OUT}/modules/modules.gmt",
        overview=f"{OUT}/modules/overview.tsv",
        profiles=f"{OUT}/modules/profiles.parquet",
        coherence=f"{OUT}/modules/coherence.parquet",
        enrichment=f"{OUT}/modules/enrichment.parquet",
        other_coherence=f"{OUT}/modules/other_coherence.parquet",
        other_enrichment=f"{OUT}/modules/other_enrichment.parquet",
    log:
        f"{LOGS}/describe_modules.log",
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(VALUES / 5000),
        runtime=minutes(VALUES / 1e6),
    params:
        settings=used("response.amplitude", "modules.min_coherence", "enrichment", "seed"),
        code=code("describe_modules"),
    script:
        "../scripts/describe_modules.py"
