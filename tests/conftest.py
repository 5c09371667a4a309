import os

import pytest
from filelock import FileLock
from hypothesis import settings

from studies import Study, write_full_study

# No test may reach the providers of annotations. Those that need one start their own server.
os.environ["COEXSCALE_MIRROR"] = "off"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """A finished run of the default target, shared by all workers. Tests must leave it as it is."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "study"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "finished").exists():
            write_full_study(folder).run()
            (folder / "finished").touch()
    return Study(folder)
