from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from coexscale.cli import main
from coexscale.inputs.samples.roles import settled
from coexscale.inputs.samples.sheet import read_sheet
from coexscale.inputs.samples.study import gather_study
from coexscale.notes import Notes
from coexscale.pipeline.study.preparation import prepare
from coexscale.settings import complete_settings
from prepared import as_frames

ROOT = Path(__file__).resolve().parents[2]


def read_study(settings):
    sheet = read_sheet(settings)
    settings = settled(settings, sheet)
    return gather_study(sheet, settings, Notes()), settings


def read_prepared(settings):
    return prepare(*read_study(settings))


class Study:
    """A study in a folder: write files into it, then read it."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    def sheet(self, times, file="table", condition="c"):
        rows = [f"{condition}\t{file}\t{column}\t{time}\n" for column, time in times.items()]
        self.write("samples.tsv", "condition\tfile\tcolumn\ttime\n" + "".join(rows))

    def settings(self, **config):
        base = {"samples": str(self.folder / "samples.tsv"), "outdir": "results"}
        return complete_settings(base | config)

    def read(self, **config):
        settings = self.settings(**config)
        return as_frames(read_prepared(settings))

    def checked(self, **config):
        return read_study(self.settings(**config))[0]

    def profiles(self, **config):
        by_gene = self.read(**config).expression.groupby("gene")["value"]
        return {gene: values.tolist() for gene, values in by_gene}


class Drafts:
    """Calls of `coexscale init` in the current folder."""

    def __init__(self, capsys):
        self.capsys = capsys

    def init(self, *arguments):
        code = main(["init", *map(str, arguments), "--force"])
        printed = "".join(self.capsys.readouterr())
        assert code == 0, printed
        config = yaml.safe_load(Path("config.yaml").read_text(encoding="utf-8"))
        return SimpleNamespace(
            printed=printed,
            questions=[line for line in printed.splitlines() if line.startswith("  --")],
            config=config,
            study=lambda: self.read(config),
        )

    def refusal(self, *arguments):
        assert main(["init", *map(str, arguments), "--force"]) == 1
        return self.capsys.readouterr().err

    def read(self, config):
        settings = complete_settings({"outdir": "results"} | config)
        return read_prepared(settings)


@pytest.fixture
def drafts(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return Drafts(capsys)


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path)


@pytest.fixture
def small(study):
    """Genes g1 to g4 with symbols, at three times."""
    rows = "g1\tAAA\t1\t2\t-3\ng2\tBBB\t2\t-1\t3\ng3\tCCC\t-3\t2\t1\ng4\t\t0\t1\t-1\n"
    study.write("table", "id\tsymbol\ta\tb\tc\n" + rows + "flat\t\t1\t1\t1\n")
    study.sheet({"a": 5, "b": 10, "c": 20})
    return study


@pytest.fixture(scope="session")
def repository():
    return ROOT


@pytest.fixture(scope="session")
def real_data():
    folder = ROOT.parent / "shared/data"
    if not folder.is_dir():
        pytest.skip("the third-party data is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def contents():
    """A function for all that a checked study holds, apart from the names of its sources."""

    def contents_of(study):
        return {
            "genes": study.genes.tolist(),
            "values": study.values.tobytes(),
            "labels": study.labels,
            "symbols": study.symbols,
            "dropped": [table.dropped for table in study.tables],
            "courses": [(c.condition, c.times.tolist(), c.typed_unit) for c in study.courses],
            "further columns": study.further,
            "warnings": sorted(note.code for note in study.notes if note.level == "warning"),
        }

    return contents_of
