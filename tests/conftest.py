import os
from functools import partial

import pytest
from filelock import FileLock
from hypothesis import settings

from studies import Study, write_count_study, write_full_study

# No test may reach the providers of annotations. Those that need one start their own server.
os.environ["COEXSCALE_MIRROR"] = "off"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def finished(tmp_path_factory, name, write):
    """A run of the default target, shared by all workers. Tests must leave it as it is."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "finished").exists():
            write(folder).make()
            (folder / "finished").touch()
    return Study(folder)


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    return finished(tmp_path_factory, "study", write_full_study)


@pytest.fixture(scope="session")
def count_study(tmp_path_factory):
    return finished(tmp_path_factory, "counts", write_count_study)


@pytest.fixture(scope="session")
def silent_study(tmp_path_factory):
    return finished(tmp_path_factory, "silent", partial(write_count_study, noise=True))
