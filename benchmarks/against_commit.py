"""Whole runs of this checkout beside those of an earlier commit, taking turns on 2 cores.

against_commit.py COMMIT [--study FOLDER] [--yeast CONFIG ...] [--only RUN ...] [--repeats N]

FOLDER is a study of counts as `published.py` describes it. CONFIG points the yeast study at local
files. Runs whose data is not given are left out. Both versions use this Python's packages, except
under `make`, which installs its own.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import yaml
from common import Cost, cost_of, print_table
from large_study import write_large_study, write_many_conditions

HERE = Path(__file__).resolve().parent
Costs = Iterator[tuple[str, Cost]]


@dataclass(frozen=True)
class Version:
    checkout: Path
    compiled: Path  # the cache of its kernels

    def python(self, folder: Path, *words: object) -> Cost:
        variables = {
            "PYTHONPATH": str(self.checkout / "workflow/scripts"),
            "NUMBA_CACHE_DIR": str(self.compiled),
        }
        return cost_of([sys.executable, *words], folder, os.environ | variables)

    def command(self, folder: Path, *words: object) -> Cost:
        return self.python(folder, "-m", "coexscale", *words)

    def run(self, folder: Path, *words: object) -> Cost:
        return self.command(folder, "run", "--cores=2", *words)


def configure(folder: Path, **settings: Any) -> None:
    """Change a drafted config. It fetches nothing."""
    config = yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8")) | settings
    config.pop("organism", None)
    (folder / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")


def tutorial(version: Version, folder: Path) -> Costs:
    version.python(folder, "-m", "coexscale.simulate", "--counts", ".")
    version.command(folder, "init", "counts.csv", "coldata.csv")
    configure(folder, gene_sets={"pathways": "sets.gmt"})
    shutil.rmtree(version.compiled, ignore_errors=True)
    yield "the tutorial, first run", version.run(folder)
    shutil.rmtree(folder / "results")
    yield "the tutorial, later runs", version.run(folder)


def study(source: Path, version: Version, folder: Path) -> Costs:
    organism = yaml.safe_load((source / "study.yaml").read_text(encoding="utf-8"))["organism"]
    truth = source.parents[1] / "truth" / organism
    sets = {name: str(truth / f"{name}.gmt.gz") for name in ("go_bp", "pathways")}
    version.command(folder, "init", source / "expression.tsv.gz", source / "samples.tsv")
    configure(folder, gene_sets=sets)
    yield "the study, to the report", version.run(folder)
    yield "again, with nothing to do", version.run(folder)
    configure(folder, gene_sets={"go_bp": sets["go_bp"]})
    yield "again, with other gene sets", version.run(folder)
    if "\n  clusters:" in (version.checkout / "workflow/schemas/config.schema.yaml").read_text():
        configure(folder, clusters=12)
        yield "again, with `clusters: 12`", version.run(folder)


def in_python(source: Path, version: Version, folder: Path) -> Costs:
    yield "the study in Python", version.python(folder, HERE / "in_python.py", source)
    if shutil.which("Rscript"):
        words = ["Rscript", HERE / "chain.R", "kmeans", source]
        yield "limma and k-means, in turn with it", cost_of(words, folder)


def large(version: Version, folder: Path) -> Costs:
    write_large_study(folder)
    version.command(folder, "init", "counts.csv", "coldata.csv")
    yield "20,000 genes in 400 samples, simulated", version.run(folder)


def many(version: Version, folder: Path) -> Costs:
    write_many_conditions(folder)
    version.command(folder, "init", "counts.csv", "coldata.csv")
    yield "6,000 genes in 20 conditions, simulated", version.run(folder)


def yeast(configs: list[Path], version: Version, folder: Path) -> Costs:
    configs = [version.checkout / "config/gasch2000.yaml", *configs]
    words = "--configfile", *configs, "--config", f"outdir={folder}"
    yield "the yeast study", version.run(Path.cwd(), *words)


def make(version: Version, folder: Path) -> Costs:
    for target in ("run", "test"):
        subprocess.run(["git", "clone", "--quiet", version.checkout, folder / target], check=True)
        yield f"`make {target}` in a fresh clone", cost_of(["make", target], folder / target)


def summary(costs: list[Cost]) -> str:
    if not costs:
        return ""
    seconds = [cost.seconds for cost in costs]
    spread = f" ({min(seconds):.1f} to {max(seconds):.1f})" if len(costs) > 1 else ""
    return f"{median(seconds):.1f} s{spread}, {median(cost.gigabytes for cost in costs):.2f} GB"


def compare(
    run: Callable[[Version, Path], Costs], versions: list[Version], repeats: int
) -> Iterator[tuple[str, ...]]:
    measured: dict[str, tuple[list[Cost], list[Cost]]] = {}
    for _ in range(repeats):
        for side, version in enumerate(versions):
            with tempfile.TemporaryDirectory() as folder:
                for title, cost in run(version, Path(folder)):
                    measured.setdefault(title, ([], []))[side].append(cost)
    for title, sides in measured.items():
        medians = [median(cost.seconds for cost in costs) for costs in sides if costs]
        ratio = f"{medians[1] / medians[0]:.2f}" if len(medians) == 2 else ""
        yield title, *map(summary, sides), ratio


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--study", type=lambda text: Path(text).resolve())
    parser.add_argument("--yeast", type=Path, nargs="+")
    parser.add_argument(
        "--only",
        nargs="+",
        choices=("tutorial", "study", "python", "large", "many", "yeast", "make"),
    )
    parser.add_argument("--repeats", type=int, default=3, help="the yeast study is run once")
    options = parser.parse_args()
    runs: dict[str, Callable[[Version, Path], Costs]] = {"tutorial": tutorial}
    if options.study:
        runs |= {
            "study": partial(study, options.study),
            "python": partial(in_python, options.study),
        }
    runs |= {"large": large, "many": many}
    if options.yeast:
        runs["yeast"] = partial(yeast, options.yeast)
    runs["make"] = make
    os.environ["COEXSCALE_MIRROR"] = "off"
    with tempfile.TemporaryDirectory() as scratch:
        earlier = Version(Path(scratch, "checkout"), Path(scratch, "earlier"))
        versions = [earlier, Version(HERE.parent, Path(scratch, "now"))]
        for words in (
            ("clone", "--quiet", HERE.parent, earlier.checkout),
            ("-C", earlier.checkout, "checkout", "--quiet", "-B", "earlier", options.commit),
        ):
            subprocess.run(["git", *words], check=True)
        if options.only and "tutorial" not in options.only:
            list(compare(tutorial, versions, 1))  # it compiles the kernels for the others
        rows = (
            row
            for name, run in runs.items()
            if name in (options.only or runs)
            for row in compare(run, versions, 1 if name == "yeast" else options.repeats)
        )
        print_table(("run", options.commit, "this checkout", "ratio"), rows)


if __name__ == "__main__":
    main()
