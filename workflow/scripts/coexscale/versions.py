"""The versions of the software that a run uses."""

import platform
import re
from contextlib import suppress
from importlib import metadata, util

from coexscale.errors import InputError
from coexscale.settings import project_root
from coexscale.version import __version__


def require_dependencies() -> None:
    """Stop if the jobs' packages are missing, as they may be where the workflow was deployed."""
    if absent := [name for name in ("numba", "pyarrow", "scipy") if not util.find_spec(name)]:
        raise InputError(
            f"the jobs need {', '.join(absent)} and more. Run `pip install {project_root()}` in "
            "the environment that runs Snakemake, or add `--sdm conda`."
        )


def software_versions() -> dict[str, str]:
    """The versions of coexscale, of Python and of every dependency."""
    versions = {"coexscale": __version__, "python": platform.python_version()}
    try:
        requirements = metadata.requires("coexscale") or []
    except metadata.PackageNotFoundError:  # run from a checkout that is not installed
        return versions | {package.name: package.version for package in metadata.distributions()}
    names = (re.split(r"[^\w.-]", line)[0] for line in requirements if "extra" not in line)
    for name in names:
        with suppress(metadata.PackageNotFoundError):  # some are asked for on some systems only
            versions[name] = metadata.version(name)
    return versions
