import sys
from contextlib import contextmanager
from pathlib import Path


include: "library.smk"


from coexscale.errors import InputError
from coexscale.orchestration.code_hash import code_hash
from coexscale.orchestration.example import EXAMPLE_DATA, copy_example
from coexscale.orchestration.head_start import compile_ahead
from coexscale.orchestration.resources import memory, minutes
from coexscale.orchestration.run_lock import claim, on_start_of_parent
from coexscale.orchestration.versions import require_dependencies
from coexscale.settings import complete_settings, project_root


@contextmanager
def plain_errors():
    """Stop on bad input with its message alone."""
    try:
        yield
    except InputError as error:
        sys.exit(f"coexscale: ERROR: {error}")


def code(script):
    return code_hash(project_root() / "workflow/scripts" / f"{script}.py")


# The example is the default study, but a user's study never inherits from it.
if not workflow.configfiles and "samples" not in config:

    configfile: "config/config.yaml"


with plain_errors():
    SETTINGS = complete_settings(config, ", ".join(map(str, workflow.configfiles)) or "the config")

# A deployed copy of the workflow has the example's config, and none of its files.
if SETTINGS["samples"] == f"{EXAMPLE_DATA}/samples.tsv" and not Path(EXAMPLE_DATA).exists():
    copy_example()

OUT = Path(SETTINGS["outdir"]).as_posix()
LOGS = f"{OUT}/logs"
ENVIRONMENT = "../../envs/coexscale.yaml"


def begin_run():
    is_deployed = bool(workflow.deployment_settings.deployment_method)
    with plain_errors():
        if not is_deployed:
            require_dependencies()
        claim(OUT)
    if workflow.local_exec and workflow.cores > 1 and not is_deployed:
        compile_ahead()


onstart:
    begin_run()


if not workflow.modifier.is_main_snakefile():
    on_start_of_parent(workflow, begin_run)
