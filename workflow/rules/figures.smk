FIGURES = f"{CONDITION}/figures"
OF_CONDITION = {"condition": "{condition}"}


rule plot_condition:
    """Draw one condition's sweeps, and the profiles of each selected clustering."""
    input:
        **DISPLAYED,
        curves=rules.fit_curves.output.curves,
    output:
        sweeps=report(
            f"{FIGURES}/sweeps.svg",
            caption="../report/sweeps.rst",
            category="Sweeps",
            labels=OF_CONDITION,
        ),
        profiles=report(
            f"{FIGURES}/profiles.pdf",
            caption="../report/profiles.rst",
            category="Cluster profiles",
            labels=OF_CONDITION,
        ),
    log:
        f"{LOGS}/plot_condition/{{condition}}.log",
    priority: -10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 20),
        runtime=minutes(THOUSANDS / 20),
    params:
        condition=condition_name,
        sweeps=SWEEPS,
        code=code("plot_condition"),
    script:
        "../scripts/plot_condition.py"


rule plot_details:
    """Draw one condition's network under several clusterings, and the scores of each method."""
    input:
        **DISPLAYED,
        networks=rules.tabulate_clusters.input.networks,
        scores=per_sweep("scores.parquet"),
        baselines=rules.score_baselines.output.scores,
    output:
        communities=report(
            f"{FIGURES}/communities.svg",
            caption="../report/communities.rst",
            category="Clusters in the network",
            labels=OF_CONDITION,
        ),
        scores=report(
            f"{FIGURES}/scores.svg",
            caption="../report/scores.rst",
            category="Scores",
            labels=OF_CONDITION,
        ),
        go_scores=(
            report(
                f"{FIGURES}/go_scores.svg",
                caption="../report/go_scores.rst",
                category="GO scores",
                labels=OF_CONDITION,
            )
            if SETTINGS["ontology"]
            else []
        ),
    log:
        f"{LOGS}/plot_details/{{condition}}.log",
    priority: -10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(THOUSANDS * 30),
        runtime=minutes(THOUSANDS / 20),
    params:
        condition=condition_name,
        sweeps=SWEEPS,
        seed=SETTINGS["seed"],
        code=code("plot_details"),
    script:
        "../scripts/plot_details.py"


rule plot_study:
    """Draw the networks' entropy rates, and partition space."""
    input:
        conditions=rules.read_expression.output.conditions,
        networks=rules.diagnose_networks.output.networks,
        space=SPACE_TABLES,
    output:
        entropy=report(
            f"{OUT}/figures/entropy.svg", caption="../report/entropy.rst", category="Entropy rates"
        ),
        space=(
            report(
                f"{OUT}/figures/partition_space.svg",
                caption="../report/partition_space.rst",
                category="Partition space",
            )
            if HAS_PARTITION_SPACE
            else []
        ),
    log:
        f"{LOGS}/plot_study.log",
    priority: -10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(len(CONDITIONS) * 3),
        runtime=minutes(len(CONDITIONS) / 20),
    params:
        sweeps=SWEEPS,
        coarse_clusters=SETTINGS["partition_space"]["coarse_clusters"],
        seed=SETTINGS["seed"],
        code=code("plot_study"),
    script:
        "../scripts/plot_study.py"


rule all_figures:
    """Every figure of every condition."""
    input:
        per_condition(rules.plot_condition.output),
        per_condition(rules.plot_details.output),
        rules.plot_study.output,
        rules.plot_overview.output,
