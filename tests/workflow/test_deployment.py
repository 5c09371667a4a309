"""The workflow as snakedeploy sets it up: a module read from git, with the shipped config."""

import os
import shutil
import subprocess
import sys
import tomllib

import yaml

from coexscale.orchestration.run_lock import claim
from studies import ROOT

SNAKEFILE = """
configfile: "config/config.yaml"

module coexscale:
    snakefile: gitfile({repository!r}, path="workflow/Snakefile", tag="v1")
    config: config

use rule * from coexscale
"""


def test_a_module_from_git_brings_its_library_its_example_and_its_lock(tmp_path):
    repository, project = tmp_path / "repository", tmp_path / "project"
    for folder in ("workflow", "envs", "resources/example"):
        shutil.copytree(ROOT / folder, repository / folder, ignore=shutil.ignore_patterns("__pyc*"))
    # The mark tells the repository's library from an installed one.
    with (repository / "workflow/scripts/coexscale/pipeline/study/checking.py").open("a") as file:
        file.write("\nPath('tagged library').touch()\n")
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in ("init", "add .", "commit --no-gpg-sign -m all", "tag v1"):
        subprocess.run([*git, *words.split()], check=True, capture_output=True)
    shutil.rmtree(repository / "workflow")
    for folder in ("config", "profiles"):
        shutil.copytree(ROOT / folder, project / folder)
    (project / "workflow").mkdir()
    (project / "workflow/Snakefile").write_text(SNAKEFILE.format(repository=str(repository)))

    def snakemake(*words):
        command = [sys.executable, "-m", "snakemake", "--cores", "1", *words]
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
        return done.stdout + done.stderr

    output = snakemake("results/example/inputs/checked.txt")
    assert (project / "results/example/inputs/checked.txt").is_file(), output
    assert (project / "tagged library").exists()
    claim(str(project / "results/example"))
    assert "another run is writing" in snakemake("results/example/genes/selected.parquet")
    assert "another run" not in snakemake("--summary", "results/example/inputs/checked.txt")


def test_the_conda_environment_asks_for_what_the_package_does():
    asked = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    environment = yaml.safe_load((ROOT / "envs/coexscale.yaml").read_text())
    assert environment["dependencies"][-1]["pip"] == asked
