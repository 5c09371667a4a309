rule record_run:
    """Record the versions, config, seed and input checksums behind the results."""
    input:
        reads("record_run"),
    output:
        **writes("record_run", record="run.json"),
    log:
        log_of("record_run"),
    priority: 100
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(ALL_MB / 1000),
    params:
        job=told("record_run"),
        files=lambda wildcards: INPUTS.files(SETTINGS),
    script:
        RUN_STAGE


rule tabulate_clusters:
    """Write one condition's selected clusterings. Asking for it builds all its tables."""
    input:
        reads("tabulate_clusters"),
    output:
        **writes(
            "tabulate_clusters", tidy="members.tsv", gmt="clusters.gmt", graphs="network.graphml"
        ),
    log:
        log_of("tabulate_clusters"),
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 50),
        runtime=minutes(THOUSANDS / 5),
    params:
        job=told("tabulate_clusters"),
    script:
        RUN_STAGE
