"""The versions of the software that a run uses."""

import platform
import re
from contextlib import suppress
from importlib import metadata

from coexscale.version import __version__


def software_versions() -> dict[str, str]:
    """Of Python and of everything that coexscale asks for."""
    versions = {"coexscale": __version__, "python": platform.python_version()}
    try:
        requirements = metadata.requires("coexscale") or []
    except metadata.PackageNotFoundError:  # run from a checkout that is not installed
        return versions | {each.name: each.version for each in metadata.distributions()}
    names = (re.split(r"[^\w.-]", line)[0] for line in requirements if "extra" not in line)
    for name in names:
        with suppress(metadata.PackageNotFoundError):  # some are asked for on some systems only
            versions[name] = metadata.version(name)
    return versions
