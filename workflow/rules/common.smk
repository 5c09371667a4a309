import re
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from snakemake.logging import logger


include: "library.smk"


from coexscale.errors import InputError
from coexscale.inputs.plan import InputPlan
from coexscale.orchestration.example import EXAMPLE_DATA, copy_example
from coexscale.orchestration.run_lock import claim
from coexscale.orchestration.wiring import Wiring
from coexscale.settings import complete_settings
from coexscale.versions import require_dependencies


@contextmanager
def plain_errors():
    """Stop on bad input with its message alone."""
    try:
        yield
    except InputError as error:
        sys.exit(f"coexscale: ERROR: {error}")


# The example is the default study, but a user's study never inherits from it.
if not workflow.configfiles and "samples" not in config:

    configfile: "config/config.yaml"


with plain_errors():
    SETTINGS = complete_settings(config, ", ".join(map(str, workflow.configfiles)) or "the config")
    # A deployed copy of the workflow has the example's config, and none of its files.
    if SETTINGS["samples"] == f"{EXAMPLE_DATA}/samples.tsv" and not Path(EXAMPLE_DATA).exists():
        copy_example()
    INPUTS = InputPlan(SETTINGS)
    WIRING = Wiring(INPUTS)

# Each rule takes its files and settings from its stage, which pipeline/stages.py declares.
SETTINGS, PLAN, OUT = INPUTS.settings, WIRING.plan, Path(SETTINGS["outdir"])
writes, told, log_of = WIRING.writes, WIRING.told, WIRING.log_of
IS_MODULE = not workflow.modifier.is_main_snakefile()
RUN_STAGE = f"{SCRIPTS}/run_stage.py"
ENVIRONMENT = "../../envs/coexscale.yaml"


wildcard_constraints:
    condition="|".join(map(re.escape, PLAN.folders)),
    distance="response|cosine|gp",


def reads(stage):
    def files(wildcards):
        # Unlike this file's own lines, an input function knows whether jobs are about to run.
        if workflow.execution_settings and workflow.is_main_process:
            prepare_run()
        return WIRING.reads(stage, wildcards)

    return files


@cache
def prepare_run():
    # Under any limit on the rate of jobs, Snakemake 9.27 keeps a timer going for each finished
    # job, which keeps its own process busy. A local run never reaches the default limit.
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1) and workflow.local_exec:
        workflow.scheduling_settings.max_jobs_per_timespan = None
    # Snakemake calls no handler of a module.
    if IS_MODULE and not workflow.output_settings.dryrun:
        begin_run()


def made_by(*stages):
    return WIRING.paths(PLAN.outputs(*stages))


def shown(outputs, labels=None, **categories):
    """Mark these outputs for `snakemake --report`. Each has a caption of its file's name."""
    for name in categories.keys() & outputs.keys():
        caption = f"../report/{Path(outputs[name]).stem}.rst"
        outputs[name] = report(outputs[name], caption, categories[name], labels=labels)
    return outputs


def begin_run():
    with plain_errors():
        if not workflow.deployment_settings.deployment_method:
            require_dependencies()
        claim(str(OUT))
        WIRING.begin()


onstart:
    begin_run()


onsuccess:
    if moved := WIRING.tidy(file for job in workflow.dag.jobs for file in job.output):
        logger.warning(moved)


if workflow.is_main_process:
    # Snakemake prints no empty message. The progress display of `coexscale run` reads this one.
    logger.info("", extra={"outdir": OUT.absolute()})
    for error in WIRING.damaged():
        logger.warning(str(error))
