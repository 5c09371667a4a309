import re
from functools import cache

from coexscale.inputs.annotations.fetching import RECEIPT, next_attempt
from coexscale.inputs.folders import folder_names
from coexscale.inputs.plan import InputPlan
from coexscale.inputs.samples.roles import controls_of
from coexscale.orchestration.versions import software_versions

with plain_errors():
    INPUTS = InputPlan(SETTINGS)

SETTINGS, SHEET = INPUTS.settings, INPUTS.sheet
MOCKS = set(controls_of(SETTINGS, list(SHEET.conditions)).values())
FOLDERS = {
    folder: name for folder, name in folder_names(SHEET.conditions).items() if name not in MOCKS
}
TIMES = {name: len({s.time.value for s in rows}) for name, rows in SHEET.conditions.items()}
SAMPLE_COUNTS = {name: len(rows) for name, rows in SHEET.conditions.items()}
FETCHED = {"receipt": f"{OUT}/{RECEIPT}"} if INPUTS.has_organism else {}
SOURCE_FILES = [*INPUTS.all_files, *FETCHED.values()]
# Asked once, and only if a target needs annotations, since it may ask the network.
fetch_attempt = cache(lambda: next_attempt(f"{OUT}/{RECEIPT}", INPUTS.fetching))
FIRST_TABLES = {
    "expression": "inputs/expression.parquet",
    "conditions": "inputs/conditions.parquet",
    "samples": "inputs/samples.parquet",
    "excluded": "inputs/excluded.parquet",
    "notes": "inputs/notes.parquet",
    "listed": "inputs/listed.parquet",
    "symbols": "inputs/symbols.parquet",
    "versions": "inputs/versions.json",
    "cells": "inputs/cells.parquet",
    "means": "inputs/means.parquet",
    "covariates": "inputs/covariates.parquet",
    "sample_quality": "inputs/sample_quality.parquet",
    "tests": "genes/tests.parquet",
    "table": "genes/tests.tsv",
    "contrasts": "genes/contrasts.parquet",
    "contrast_table": "genes/contrasts.tsv",
}
READING = {
    "settings": lambda wildcards: INPUTS.expression.settings,
    # Every table follows from these, so all are made by the versions that run.json names.
    "versions": software_versions(),
    "code": code("check_inputs"),
}


rule download:
    """Fetch one file that the config names by address, unless it is there already."""
    output:
        file=f"{Path(SETTINGS['downloads']).as_posix()}/{{download}}",
    log:
        f"{LOGS}/download/{{download}}.log",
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
        "../scripts/download.py"


# Only the expression's own inputs rerun this rule, so that new GO files do not repeat the
# clustering; their own rules check them then. ancient() cannot do this: while the job behind an
# ancient file is due, Snakemake overlooks every other change downstream of it.
rule check_inputs:
    """Read every input and report all problems together, or else fit and test the genes."""
    input:
        files=lambda wildcards: INPUTS.expression.files,
    output:
        **{name: temp(f"{OUT}/inputs/.new-{Path(f).name}") for name, f in FIRST_TABLES.items()},
        checked=f"{OUT}/inputs/checked.txt",
    log:
        f"{LOGS}/check_inputs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(max(30 * INPUTS.expression.unpacked_mb, 20 * INPUTS.all_mb)),
        runtime=minutes(INPUTS.all_mb / 50),
    params:
        **READING,
    script:
        "../scripts/check_inputs.py"


# Snakemake deletes a job's outputs before it starts. With this job apart, a table that fails its
# check leaves the results of the last run whole.
rule read_expression:
    """Store the normalised samples, the fitted model and the tests, once the inputs have passed."""
    input:
        **dict(rules.check_inputs.output.items()),
        files=lambda wildcards: INPUTS.expression.files,
    output:
        **{name: f"{OUT}/{file}" for name, file in FIRST_TABLES.items()},
    log:
        f"{LOGS}/read_expression.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(INPUTS.all_mb / 500),
    params:
        **READING,
    script:
        "../scripts/copy_files.py"


rule fetch_organism:
    """Fetch the GO files and gene names of `organism`, and note those that cannot be had."""
    input:
        expression=rules.read_expression.output.expression,
    output:
        receipt=f"{OUT}/{RECEIPT}",
    log:
        f"{LOGS}/fetch_organism.log",
    priority: 100
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(),
        runtime=minutes(60),
    params:
        settings=lambda wildcards: INPUTS.fetching,
        attempt=lambda wildcards: fetch_attempt(),
    script:
        "../scripts/fetch_organism.py"


rule read_annotations:
    """Give the usable genes their GO terms, gene sets and symbols."""
    input:
        **FETCHED,
        files=lambda wildcards: INPUTS.annotations.files,
        expression=rules.read_expression.output.expression,
        symbols=rules.read_expression.output.symbols,
    output:
        terms=f"{OUT}/inputs/terms.parquet",
        gene_terms=f"{OUT}/inputs/gene_terms.parquet",
        symbols=f"{OUT}/inputs/gene_symbols.parquet",
        notes=f"{OUT}/inputs/annotation_notes.parquet",
    log:
        f"{LOGS}/read_annotations.log",
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(10 * INPUTS.annotations_mb),
        runtime=minutes(INPUTS.annotations_mb / 50),
    params:
        settings=lambda wildcards: INPUTS.annotations.settings,
        code=code("read_annotations"),
    script:
        "../scripts/read_annotations.py"


rule read_interactions:
    """Read one interaction network, under the ids of the expression tables."""
    input:
        files=lambda wildcards: INPUTS.network(wildcards.network).files,
        expression=rules.read_expression.output.expression,
        symbols=(rules.read_annotations if FETCHED else rules.read_expression).output.symbols,
    output:
        interactions=f"{OUT}/networks/{{network}}/interactions.parquet",
    log:
        f"{LOGS}/read_interactions/{{network}}.log",
    wildcard_constraints:
        network="|".join(map(re.escape, INPUTS.networks)) or "(?!)",
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(10 * INPUTS.networks_mb),
        runtime=minutes(INPUTS.networks_mb / 50),
    params:
        settings=lambda wildcards: INPUTS.network(wildcards.network).settings,
        code=code("read_interactions"),
    script:
        "../scripts/read_interactions.py"
