import sys
from contextlib import contextmanager
from pathlib import Path

SCRIPTS = Path(str(workflow.current_basedir)).parent / "scripts"
if (SCRIPTS / "coexscale").is_dir():
    sys.path.insert(0, str(SCRIPTS))

from coexscale.errors import InputError
from coexscale.orchestration.code_hash import code_hash
from coexscale.orchestration.resources import memory, minutes
from coexscale.orchestration.run_lock import claim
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

OUT = Path(SETTINGS["outdir"]).as_posix()
LOGS = f"{OUT}/logs"
ENVIRONMENT = "../../envs/coexscale.yaml"


onstart:
    with plain_errors():
        claim(OUT)
