"""The simulated example's files, for folders that have only its config."""

import shutil
from pathlib import Path

from coexscale.files import atomic_path
from coexscale.settings import project_root

EXAMPLE_DATA = "resources/example"


def copy_example(folder: Path = Path()) -> None:
    """Copy the example's files into `folder`, keeping any that are there already."""
    for file in (project_root() / EXAMPLE_DATA).iterdir():
        target = folder / EXAMPLE_DATA / file.name
        if not target.exists():
            with atomic_path(target) as scratch:
                shutil.copyfile(file, scratch)
