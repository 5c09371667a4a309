OF_CONDITION = {"condition": "{condition}"}


rule plot_condition:
    """Draw one condition's sweeps, and the profiles of each selected clustering."""
    input:
        reads("plot_condition"),
    output:
        **shown(
            writes("plot_condition"), OF_CONDITION, sweeps="Sweeps", profiles="Cluster profiles"
        ),
    log:
        log_of("plot_condition"),
    priority: -10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(THOUSANDS / 20),
    params:
        job=told("plot_condition"),
    script:
        RUN_STAGE


rule plot_details:
    """Draw one condition's network under several clusterings, and the scores of each method."""
    input:
        reads("plot_details"),
    output:
        **shown(
            writes("plot_details"),
            OF_CONDITION,
            communities="Clusters in the network",
            scores="Scores",
            go_scores="GO scores",
        ),
    log:
        log_of("plot_details"),
    priority: -10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 30),
        runtime=minutes(THOUSANDS / 20),
    params:
        job=told("plot_details"),
    script:
        RUN_STAGE


rule plot_study:
    """Draw the networks' entropy rates, and partition space."""
    input:
        reads("plot_study"),
    output:
        **shown(
            writes("plot_study", space="partition_space.svg"),
            entropy="Entropy rates",
            space="Partition space",
        ),
    log:
        log_of("plot_study"),
    priority: -10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(len(CONDITIONS) * 3),
        runtime=minutes(len(CONDITIONS) / 20),
    params:
        job=told("plot_study"),
    script:
        RUN_STAGE


rule all_figures:
    """Every figure of every condition."""
    input:
        made_by("plot_condition", "plot_details", "plot_study", "plot_overview"),
