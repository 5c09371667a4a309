"""`organism`, against a server on this machine that holds made-up files in the providers' forms."""

import gzip
import json
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from coexscale.errors import InputError
from coexscale.inputs import download
from coexscale.inputs.annotations.fetching import fetch_organism, next_attempt
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.organisms import ORGANISMS, find_organism, guess_organism
from coexscale.inputs.annotations.providers import MIRROR, provided_files
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.notes import Notes
from coexscale.simulate import MINUTES, simulate
from coexscale.text.notes import sentence
from studies import write_study

OBO = "".join(f"[Term]\nid: GO:{n}\nname: t{n}\nnamespace: biological_process\n\n" for n in (1, 2))
HEADER = "#tax_id GeneID Symbol LocusTag Synonyms dbXrefs c m d type_of_gene official\n"
# The rat's own database numbers the two genes the other way round from Entrez.
FILES = {
    "go-basic.obo": OBO,
    "RAT-mod.gaf.gz": "RGD 22 Aaa  GO:1 r IDA  P n  gene taxon:10116 d RGD\n"
    "RGD 11 Bbb  GO:2 r IDA  P n  gene taxon:10116 d RGD\n",
    "Rattus_norvegicus.gene_info.gz": HEADER
    + "10116 11 Aaa - Old|Both RGD:22|Ensembl:ENSRNOG00000000001 1 - d protein-coding Aaa\n"
    "10116 22 Bbb - Both RGD:11|Ensembl:ENSRNOG00000000002 1 - d protein-coding Bbb\n"
    "999 33 Aaa - - - 1 - d protein-coding -\n",
    "RAT_10116_idmapping.dat.gz": "P11111 UniProtKB-ID AAA_RAT\nP11111 GeneID 11\n"
    "P11111-2 Ensembl_TRS ENSRNOT00000000009.1\nA0A0G2JSH5 Gene_Name Bbb\nA0A0G2JSH5 PDB 11\n",
    "HUMAN-uniprot.gaf.gz": "UniProtKB P11111 MT-ND1  GO:1 r IDA  P n  protein taxon:9606 d U\n",
    "Homo_sapiens.gene_info.gz": HEADER
    + "9606 45 ND1 - - HGNC:HGNC:7|Ensembl:ENSG00000000001 MT - d protein-coding MT-ND1\n",
    "SCHPO-mod.gaf.gz": "PomBase SPAC1.01 aaa1  GO:1 r IDA  P n  protein taxon:4896 d P\n",
    "SCHPO_284812_idmapping.dat.gz": "O11111 GeneID 254\nO11111 PomBase SPAC1.01\n",
}


class Handler(SimpleHTTPRequestHandler):
    def log_request(self, *arguments):
        self.server.asked.add(self.path)


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    folder = tmp_path / "mirror"
    folder.mkdir()
    for name, text in FILES.items():
        packed = gzip.compress(text.replace(" ", "\t").encode())
        (folder / name).write_bytes(packed if name.endswith(".gz") else text.encode())
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        server.asked, server.folder = set(), folder
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv(MIRROR, server.url)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def annotate(study, genes, organism="rat", **config):
    settings = study.settings(organism=organism, downloads=str(study.folder / "got"), **config)
    receipt, notes = fetch_organism(settings, genes), Notes()
    annotations = read_annotations(settings, GeneIndex(genes, {}), notes, receipt.missing)
    return annotations, [sentence(note) for note in notes if note.level == "warning"]


@pytest.mark.parametrize(
    ("first", "second", "are_products"),
    [
        ("ENSRNOG00000000001", "ENSRNOG00000000002.7", False),
        ("11", "22", False),
        ("Old", "Bbb", False),
        ("ENSRNOG00000000001|x", "RGD:11", False),
        ("sp|P11111|AAA_RAT", "A0A0G2JSH5;P11111", True),
        ("ENSRNOT00000000009.3", "A0A0G2JSH5", True),
    ],
)
def test_every_kind_of_id_gets_its_symbol_and_terms(study, mirror, first, second, are_products):
    annotations, warnings = annotate(study, [first, second, "Both"])
    assert annotations.symbols == {first: "Aaa", second: "Bbb"}
    assert annotations.members == {"GO:1": {first}, "GO:2": {second}}
    assert not warnings
    assert ("/RAT_10116_idmapping.dat.gz" in mirror.asked) == are_products


@pytest.mark.parametrize(
    ("organism", "gene", "symbol"),
    [("Homo sapiens", "ENSG00000000001.5", "MT-ND1"), ("S. pombe", "254", "aaa1")],
)
def test_organisms_whose_files_link_up_otherwise(study, mirror, organism, gene, symbol):
    annotations, _ = annotate(study, [gene], organism)
    assert (annotations.symbols, annotations.members) == ({gene: symbol}, {"GO:1": {gene}})


def test_gene_sets_match_by_any_linked_id_and_the_users_go_files_win(study, mirror):
    user_files = {
        "ontology": study.write("own.obo", OBO),
        "annotations": study.write("own.gaf", "X\tx\tAaa\t\tGO:2\n"),
        "gene_sets": {"entrez": study.write("entrez", "11\n"), "named": study.write("n", "Aaa\n")},
    }
    annotations, _ = annotate(study, ["ENSRNOG00000000001"], **user_files)
    assert annotations.members.keys() == {"GO:2", "entrez", "named"}
    assert mirror.asked == {"/Rattus_norvegicus.gene_info.gz"}


@pytest.mark.parametrize(
    ("genes", "warning"),
    [(["Aaa", "x", "y"], "(33%)"), (["x"], "(0%)"), (["AAA", "BBB"], "only in another case")],
)
def test_a_poor_match_is_a_warning(study, mirror, genes, warning):
    assert warning in annotate(study, genes)[1][0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "404"), (b"moved", "no `.gene_info` file"), (b"#tax_id", "is not NCBI's gene_info")],
)
def test_go_by_symbols_survives_the_loss_of_the_names(study, mirror, content, cause):
    path = mirror.folder / "Rattus_norvegicus.gene_info.gz"
    path.write_bytes(content) if content else path.unlink()
    annotations, (warning,) = annotate(study, ["Aaa", "22"])
    assert annotations.members == {"GO:1": {"Aaa"}}
    assert cause in warning


@pytest.mark.parametrize(
    "name", ["go-basic.obo", "RAT-mod.gaf.gz", "Rattus_norvegicus.gene_info.gz"]
)
def test_a_page_among_the_organisms_files_is_named_with_its_cure(study, mirror, name):
    path = study.write(f"got/{name}", "<!-- wait --><html></html>")
    assert f"delete {path} to fetch it again" in annotate(study, ["Aaa"])[1][0]


def test_a_server_that_never_answers_counts_as_no_network(study, monkeypatch):
    monkeypatch.setattr(download, "_PROBE_SECONDS", 0.2)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv(MIRROR, f"http://127.0.0.1:{silent.getsockname()[1]}")
        annotations, warnings = annotate(study, ["11"], gene_sets={"s": study.write("s", "Aaa\n")})
    assert not annotations.members
    assert "no connection" in warnings[0] and "repeat the command" in warnings[0]


def test_a_fetch_is_repeated_only_when_it_can_do_better(study, mirror, monkeypatch):
    settings = study.settings(organism="rat", downloads=str(study.folder / "got"))
    (mirror.folder / "go-basic.obo").unlink()
    receipt = study.write("receipt", fetch_organism(settings, ["Aaa"], 3).text())
    assert next_attempt(receipt, settings) == 3
    (mirror.folder / "go-basic.obo").write_text("<?xml version='1.0'?><Error/>")
    assert next_attempt(receipt, settings) == 3
    (mirror.folder / "go-basic.obo").write_text(OBO)
    assert next_attempt(receipt, settings) == 4
    monkeypatch.setenv(MIRROR, "off")
    study.write("got/go-basic.obo", OBO)
    assert next_attempt(receipt, settings) == 4
    study.write("receipt", fetch_organism(settings, ["Aaa"], 4).text())
    assert next_attempt(receipt, settings) == 4
    (study.folder / "got/go-basic.obo").unlink()
    assert next_attempt(receipt, settings) == 5


def test_a_run_without_a_network_gets_its_terms_later(tmp_path, mirror, monkeypatch):
    table = simulate(3, 0, minutes={"heat": MINUTES["heat"]}).tables["heat"]
    table = table.rename({table.index[0]: "ENSRNOG00000000001.2"})
    study = write_study(tmp_path / "study", {"heat": table}, organism="rat")
    targets = ("--", "results/inputs/gene_symbols.parquet", "results/run.json")
    monkeypatch.setenv(MIRROR, "off")
    assert "lack its GO terms" in study.run(*targets, cores=1)
    monkeypatch.setenv(MIRROR, mirror.url)
    output = study.run(*targets, cores=1)
    assert "rule fetch_organism" in output and "rule read_expression" not in output
    assert study.table("inputs/gene_symbols.parquet")["symbol"].tolist() == ["Aaa"]
    assert study.table("inputs/gene_terms.parquet")["term"].tolist() == ["GO:1"]
    record = json.loads((study.outdir / "run.json").read_text())
    assert "resources/downloads/RAT-mod.gaf.gz" in record["input_sha256"]
    assert set(record["gene_ontology"]) == {"release", "annotations_date"}
    assert study.planned(*targets) == {}


def test_names_of_organisms(study, monkeypatch):
    typed = ["Mouse", "homo_sapiens", "C. elegans", "Drosophila", "fission yeast", "7955"]
    names = ["mouse", "human", "worm", "fly", "pombe", "zebrafish"]
    assert [find_organism(name).name for name in typed] == names
    with pytest.raises(InputError, match=r"`axolotl`.*human, mouse.*`gene_sets`"):
        find_organism("axolotl")
    monkeypatch.setenv(MIRROR, "0")
    with pytest.raises(InputError, match=MIRROR):
        provided_files(study.settings(organism="rat"))


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("ENSG{:011}.4", "human"),
        ("ENSMUSG{:011}", "mouse"),
        ("ENSRNOG{:011}|Abc", "rat"),
        ("ENSDARG{:011}", "zebrafish"),
        ("FBgn{:07}", "fly"),
        ("WBGene{:08}", "worm"),
        ("At1g{:05}", "arabidopsis"),
        ("YAL{:03}W", "yeast"),
        ("SPAC1F8.{:02}c", "pombe"),
        ("ENSGALG{:011}", None),
        ("SIM{:05}", None),
        ("g{}", None),
        ("{}", None),
    ],
)
def test_the_organism_is_told_from_plain_ids_only(pattern, expected):
    guess = guess_organism([pattern.format(k) for k in range(50)])
    assert (guess and guess[0]) == expected


def test_symbols_settle_the_organism_only_by_its_own_markers():
    common = ["ACTB", "GAPDH", "TP53", "MYC", "FOS", "JUN"]
    assert guess_organism(common) is None
    for organism in (known for known in ORGANISMS if known.markers):
        assert guess_organism(common + organism.markers.split())[0] == organism.name
    assert guess_organism(" ".join(known.markers for known in ORGANISMS).split()) is None
    assert guess_organism([f"ENS{code}G{1:011}" for code in ("", "", "MUS")]) is None
