"""Simulated studies on disk, and running the workflow on them."""

import io
import re
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pytest
import yaml

from coexscale.inputs.plan import InputPlan
from coexscale.orchestration.wiring import Wiring
from coexscale.pipeline.job import Job
from coexscale.results.workbook import write_workbook
from coexscale.results.writing import write
from coexscale.running import run_job
from coexscale.settings import complete_settings
from coexscale.simulate import MINUTES, simulate, simulate_counts, write_annotations, write_counts

ROOT = Path(__file__).resolve().parents[1]
ODD_CONDITION = "=1+1 <b>é/x"
ODD_GENES = ["=SUM(1,2)", "<img src=x onerror=alert(1)>", "</script>$x^$", "007"]


def reference_data(name):
    """A file of the third-party data that may lie beside the checkout."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"third-party data is not available: {name}")
    return path


def workbook(sheets):
    write_workbook(sheets, file := io.BytesIO())
    return file.getvalue()


@dataclass(frozen=True)
class Study:
    folder: Path

    @property
    def outdir(self):
        return self.folder / "results"

    @property
    def config(self):
        return yaml.safe_load((self.folder / "config.yaml").read_text())

    def table(self, name):
        return pd.read_parquet(self.outdir / name)

    def configure(self, **settings):
        path = self.folder / "config.yaml"
        old = yaml.safe_load(path.read_text()) if path.exists() else {}
        path.write_text(
            yaml.safe_dump({"samples": "samples.tsv", "outdir": "results"} | old | settings)
        )

    def command(self, *arguments, cores=2, root=ROOT):
        start = [sys.executable, "-m", "snakemake", "-s", str(root / "Snakefile")]
        return [*start, "--configfile", "config.yaml", "--cores", str(cores), *arguments]

    def run(self, *arguments, succeeds=True, **options):
        done = subprocess.run(
            self.command(*arguments, **options), cwd=self.folder, capture_output=True, text=True
        )
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

    def wiring(self):
        with chdir(self.folder):
            return Wiring(InputPlan(complete_settings(self.config)))

    def plan(self):
        return self.wiring().plan

    def make(self, *targets):
        """Write these files of `outdir`, or the default ones, in this process: no Snakemake."""
        wiring = self.wiring()
        with chdir(self.folder):
            for task in wiring.plan.needed_for(targets or wiring.plan.default_targets()):
                given = {"config": self.config, "files": wiring.sources(task)}
                for path, content in run_job(Job(self.outdir, task, given=given)).items():
                    write(self.outdir / path, content)
        for path in self.outdir.glob("inputs/.new-*"):
            path.unlink()
        return self

    def planned(self, *arguments, **options):
        """How many jobs of each rule a run would start."""
        rules = re.findall(r"^(?:local)?rule (\w+):$", self.run("-n", *arguments, **options), re.M)
        return {rule: rules.count(rule) for rule in rules}


def write_study(folder, tables, **settings):
    """`tables` maps a condition to a frame whose column names are times; repeats are replicates."""
    folder.mkdir(parents=True, exist_ok=True)
    sheet = []
    for number, (condition, table) in enumerate(tables.items()):
        columns = [f"s{k}" for k in range(table.shape[1])]
        table.set_axis(columns, axis=1).rename_axis("gene").to_csv(
            folder / f"{number}.tsv", sep="\t"
        )
        sheet += [(condition, f"{number}.tsv", c, t) for c, t in zip(columns, table, strict=True)]
    sheet = pd.DataFrame(sheet, columns=["condition", "file", "column", "time"])
    sheet.to_csv(folder / "samples.tsv", sep="\t", index=False)
    study = Study(folder)
    study.configure(**{"sweep": {"restarts": 8, "times_per_decade": 10}} | settings)
    return study


def awkward_simulation():
    """Three conditions, with names that could pass for formulas or markup."""
    minutes = {name: MINUTES[name] for name in ("heat", "osmotic")}
    simulation = simulate(12, 20, minutes=minutes | {ODD_CONDITION: MINUTES["oxidative"]})
    names = dict(zip(simulation.fine.index[simulation.fine > 0], ODD_GENES, strict=False))
    tables = {name: table.rename(names) for name, table in simulation.tables.items()}
    return replace(
        simulation,
        tables=tables,
        fine=simulation.fine.rename(names),
        coarse=simulation.coarse.rename(names),
    )


def write_full_study(folder):
    simulation = awkward_simulation()
    study = write_study(
        folder,
        simulation.tables,
        ontology="ontology.obo",
        annotations="annotations.gaf",
        networks={"simulated": "interactions.tsv"},
        gene_sets={"first": "first.txt"},
        filter={"top_per_condition": 140, "genes": 144},
        significance={"rewirings": 3, "restarts": 2},
    )
    write_annotations(folder, simulation.fine)
    (folder / "first.txt").write_text(
        "\n".join(simulation.fine.index[simulation.fine.isin([1, 2])])
    )
    return study


def count_simulation(noise=False):
    if noise:
        return simulate_counts(cluster_size=0, drifting=0, level=600)
    return simulate_counts(cluster_size=30, drifting=60, level=500)


def write_count_study(folder, noise=False):
    """Simulated counts with donors, a mock and gene sets. The noise has one treatment."""
    simulation = count_simulation(noise)
    write_counts(folder, simulation)
    sheet = simulation.samples.assign(file="counts.csv")
    sheet = sheet.query("condition != 'interferon'") if noise else sheet
    sheet.to_csv(folder / "samples.tsv", sep="\t", index=False)
    study = Study(folder)
    study.configure(
        values="counts",
        covariates=["donor"],
        control="mock",
        gene_sets={"pathways": "sets.gmt"},
        groups={"mine": list(simulation.counts.index[:25])},
        distances=["response"],
        variants=["undirected"],
        keep_distances=False,
    )
    return study
