OF_CONDITION = {"condition": "{condition}"}


rule plot_condition:
    """Draw one condition's sweeps, and the profiles of each selected clustering."""
    input:
        reads("plot_condition"),
    output:
        writes(
            "plot_condition",
            sweeps_svg=shown("sweeps", "Sweeps", OF_CONDITION),
            profiles_pdf=shown("profiles", "Cluster profiles", OF_CONDITION),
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
        writes(
            "plot_details",
            communities_svg=shown("communities", "Clusters in the network", OF_CONDITION),
            scores_svg=shown("scores", "Scores", OF_CONDITION),
            go_scores_svg=shown("go_scores", "GO scores", OF_CONDITION),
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
        writes(
            "plot_study",
            entropy_svg=shown("entropy", "Entropy rates"),
            partition_space_svg=shown("partition_space", "Partition space"),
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
