"""The commands of docs/tutorial.md and the examples of docs/api.md, taken from the pages."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from coexscale import __version__
from studies import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def tutorial_steps():
    """Each command after the installation, and the output that the page shows for it, if any."""
    text = page("tutorial.md").partition("\n## 2. ")[2]
    for language, block in re.findall(r"^```(sh|console)\n(.*?)^```", text, re.M | re.S):
        if language == "sh":
            yield from ((command, "") for command in block.splitlines())
        else:
            yield from (step.split("\n", 1) for step in re.split(r"^\$ ", block, flags=re.M)[1:])


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder in which the tutorial ends, and what each of its commands printed."""
    folder, printed = tmp_path_factory.mktemp("tutorial"), {}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, _ in tutorial_steps():
        if command.startswith("cd "):
            folder /= command.removeprefix("cd ")
            continue
        done = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        printed[command] = done.stdout
    return folder, printed


@pytest.mark.parametrize(
    ("command", "shown"),
    [pytest.param(command, shown, id=command) for command, shown in tutorial_steps() if shown],
)
def test_the_page_shows_what_is_printed(command, shown, followed):
    printed = followed[1][command]
    if shown.startswith("...\n"):  # stands for the lines of progress
        shown = shown.removeprefix("...\n")
        printed = printed[-len(shown) :]
    assert printed == shown


def test_the_tutorial_ends_with_its_figures_and_the_files_that_it_names(followed):
    named = re.findall(r"(?:`(?=results/)|--output )([\w/.]+)", page("tutorial.md"))
    assert {"four.pdf", "results/report.html"} <= set(named)
    for name in named:
        assert (followed[0] / name).stat().st_size


def test_the_python_examples_run_on_the_tutorial_and_give_its_answer(followed, monkeypatch):
    monkeypatch.chdir(followed[0])
    first, *others = re.findall(r"^```python\n(.*?)^```", page("api.md"), re.M | re.S)
    names = {}
    exec(first, names)
    written = pd.read_csv("results/genes.tsv", sep="\t", index_col="gene")["cluster"]
    assert names["run"].answer.genes.set_index("gene")["cluster"].to_dict() == written.to_dict()
    for example in others:
        exec(example, names)
    assert Path("figure2.pdf").stat().st_size


def test_the_questions_cite_this_version():
    assert set(re.findall(r"\b\d+\.\d+\.\d+\b", page("questions.md"))) == {__version__}
