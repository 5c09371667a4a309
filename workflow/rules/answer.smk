rule decide_answer:
    """Decide the clusters, with their subclusters, patterns, leading genes and terms."""
    input:
        reads("decide_answer"),
    output:
        **writes("decide_answer"),
    log:
        log_of("decide_answer"),
    priority: 20
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * TABLES_MB + THOUSANDS * 30 + EXACT_MB),
        runtime=minutes(THOUSANDS / 4),
    params:
        job=told("decide_answer"),
    script:
        RUN_STAGE


rule tabulate_answer:
    """Write the answer as tables and a workbook, with methods and a summary."""
    input:
        reads("tabulate_answer"),
    output:
        **writes("tabulate_answer", workbook="results.xlsx"),
    log:
        log_of("tabulate_answer"),
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * TABLES_MB),
        runtime=minutes(TABLES_MB / 20),
    params:
        job=told("tabulate_answer"),
    script:
        RUN_STAGE


rule plot_overview:
    """Draw the recommended clusters: their heat map, curves, leading genes and top terms."""
    input:
        reads("plot_overview"),
    output:
        **shown(
            writes("plot_overview", pdf="overview.pdf", svg="overview.svg", png="overview.png"),
            svg="Overview",
        ),
    log:
        log_of("plot_overview"),
    priority: 12
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(30 * TABLES_MB),
        runtime=minutes(),
    params:
        job=told("plot_overview"),
    script:
        RUN_STAGE
