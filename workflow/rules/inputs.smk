from functools import cache

from coexscale.inputs.annotations.fetching import RECEIPT, next_attempt

# Asked once, and only if a target needs annotations, since it may ask the network.
fetch_attempt = cache(lambda: next_attempt(OUT / RECEIPT, SETTINGS))
CHECKED = writes("check_inputs", table="tests.tsv", contrast_table="contrasts.tsv")


rule download:
    """Fetch one file that the config names by address, unless it is there already."""
    output:
        file=f"{Path(SETTINGS['downloads']).as_posix()}/{{download}}",
    log:
        (OUT / "logs/download/{download}.log").as_posix(),
    wildcard_constraints:
        download="|".join(map(re.escape, INPUTS.downloads)) or "(?!)",
    priority: 100
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(60),
    params:
        urls=lambda wildcards: INPUTS.downloads[wildcards.download].urls,
        sha256=lambda wildcards: INPUTS.downloads[wildcards.download].sha256,
    script:
        f"{SCRIPTS}/download.py"


# Only the expression's own inputs rerun this rule, so that new GO files do not repeat the
# clustering; their own rules check them then. ancient() cannot do this: while the job behind an
# ancient file is due, Snakemake overlooks every other change downstream of it.
rule check_inputs:
    """Read every input and report all problems together, or else fit and test the genes."""
    input:
        reads("check_inputs"),
    output:
        **{name: file if name == "checked" else temp(file) for name, file in CHECKED.items()},
    log:
        log_of("check_inputs"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(max(30 * TABLES_MB, 20 * ALL_MB)),
        runtime=minutes(ALL_MB / 50),
    params:
        job=told("check_inputs"),
    script:
        RUN_STAGE


rule read_expression:
    """Store the normalised samples, the fitted model and the tests, once the inputs have passed."""
    input:
        reads("read_expression"),
    output:
        **writes("read_expression", table="tests.tsv", contrast_table="contrasts.tsv"),
    log:
        log_of("read_expression"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(ALL_MB / 500),
    params:
        job=told("read_expression"),
    script:
        RUN_STAGE


rule fetch_organism:
    """Fetch the GO files and gene names of `organism`, and note those that cannot be had."""
    input:
        reads("fetch_organism"),
    output:
        **writes("fetch_organism", receipt="organism.json"),
    log:
        log_of("fetch_organism"),
    priority: 100
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(60),
    params:
        job=told("fetch_organism"),
        attempt=lambda wildcards: fetch_attempt(),
    script:
        RUN_STAGE


rule read_annotations:
    """Give the usable genes their GO terms, gene sets, groups and symbols."""
    input:
        reads("read_annotations"),
    output:
        **writes(
            "read_annotations", symbols="gene_symbols.parquet", notes="annotation_notes.parquet"
        ),
    log:
        log_of("read_annotations"),
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(10 * ANNOTATIONS_MB),
        runtime=minutes(ANNOTATIONS_MB / 50),
    params:
        job=told("read_annotations"),
    script:
        RUN_STAGE


rule read_interactions:
    """Read one interaction network, under the ids of the expression tables."""
    input:
        reads("read_interactions"),
    output:
        **writes("read_interactions"),
    log:
        log_of("read_interactions"),
    wildcard_constraints:
        network="|".join(map(re.escape, PLAN.values["network"])) or "(?!)",
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(10 * NETWORKS_MB),
        runtime=minutes(NETWORKS_MB / 50),
    params:
        job=told("read_interactions"),
    script:
        RUN_STAGE
