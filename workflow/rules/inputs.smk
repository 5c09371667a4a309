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
rule read_expression:
    """Check every input, normalise the samples, fit the study's model and test the genes."""
    input:
        files=lambda wildcards: INPUTS.expression.files,
    output:
        checked=f"{OUT}/inputs/checked.txt",
        expression=f"{OUT}/inputs/expression.parquet",
        conditions=f"{OUT}/inputs/conditions.parquet",
        samples=f"{OUT}/inputs/samples.parquet",
        excluded=f"{OUT}/inputs/excluded.parquet",
        notes=f"{OUT}/inputs/notes.parquet",
        listed=f"{OUT}/inputs/listed.parquet",
        symbols=f"{OUT}/inputs/symbols.parquet",
        versions=f"{OUT}/inputs/versions.json",
        cells=f"{OUT}/inputs/cells.parquet",
        means=f"{OUT}/inputs/means.parquet",
        covariates=f"{OUT}/inputs/covariates.parquet",
        sample_quality=f"{OUT}/inputs/sample_quality.parquet",
        tests=f"{OUT}/genes/tests.parquet",
        table=f"{OUT}/genes/tests.tsv",
        contrasts=f"{OUT}/genes/contrasts.parquet",
        contrast_table=f"{OUT}/genes/contrasts.tsv",
    log:
        f"{LOGS}/read_expression.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(max(30 * INPUTS.expression.unpacked_mb, 20 * INPUTS.all_mb)),
        runtime=minutes(INPUTS.all_mb / 50),
    params:
        settings=lambda wildcards: INPUTS.expression.settings,
        # Every table follows from this job, so all are made by the versions that run.json names.
        versions=software_versions(),
        code=code("read_expression"),
    script:
        "../scripts/read_expression.py"


rule check_inputs:
    """Read every input and report all problems together, without starting any long job."""
    input:
        rules.read_expression.output.checked,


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
