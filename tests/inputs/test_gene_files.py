import pytest

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.interactions import read_interactions
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.inputs.sources import Source
from coexscale.notes import Notes
from coexscale.pipeline.study.checking import check_files
from coexscale.text.notes import sentence

INDEX = GeneIndex(["g1", "g2", "g3", "g4"], {"g1": "AAA", "g2": "BBB", "g3": "CCC"})
STANZAS = {
    "GO:0008150": "name: biological_process",
    "GO:1": "is_a: GO:0008150 ! root",
    "GO:2": "is_a: GO:1 {source=x}\nalt_id: GO:20",
    "GO:3": "relationship: part_of GO:2 ! whole\nrelationship: regulates GO:4",
    "GO:4": "is_a: GO:0008150",
    "GO:5": "is_obsolete: true\nreplaced_by: GO:4",
    "GO:6": "is_obsolete: true\nconsider: GO:4",
}
OBO = "format-version: 1.2\n" + "".join(
    f"\n[Term]\nid: {term}\nnamespace: biological_process\n{text}\n"
    for term, text in STANZAS.items()
)


def annotated(study, index, *rows):
    """Rows are (symbol, qualifier, term, synonyms)."""
    lines = (
        f"DB\tid{s}\t{s}\t{q}\t{t}\tref\tIDA\t\tP\tname\t{syn}\tgene\n" for s, q, t, syn in rows
    )
    gaf = study.write("a.gaf", "!gaf-version: 2.2\n" + "".join(lines))
    settings = study.settings(ontology=study.write("go.obo", OBO), annotations=gaf)
    return read_annotations(settings, index, Notes())


@pytest.mark.parametrize(
    "text",
    [
        "g3\ng1\ng2\ng1\n",
        "\ufeffGene ID\r\n g1 \r\n\r\n# why\r\ng2\r\ng3",
        "g1, g2, g3",
        "g1 g2\ng3\n",
        "rank,gene,regulator\n1,g1,g4\n2,g2,g4\n3,g3,g4\n",
        '"","x"\n"1","g1"\n"2","g2"\n"3","g3"\n',
        "AAA\nbbb\nG3\n",
    ],
)
def test_gene_lists_as_people_save_them(small, text):
    prepared = small.read(gene_list=small.write("list", text))
    assert prepared.listed["gene"].tolist() == ["g1", "g2", "g3"]


def test_listed_genes_that_cannot_be_clustered_are_reported(small):
    prepared = small.read(gene_list=small.write("list", "other\ng1\ng2\ng3\nflat\n"))
    assert prepared.excluded["gene"].tolist() == ["flat", "other"]
    assert "`flat`, `other`" in prepared.notes["message"][0]
    with pytest.raises(InputError, match="2 of its 3 names"):
        small.read(gene_list=small.write("list", "g1\ng2\nflat\n"))


def test_go_terms_follow_is_a_and_part_of(study):
    annotations = annotated(
        study,
        INDEX,
        ("g1", "involved_in", "GO:3", ""),
        ("g2", "", "GO:20", ""),
        ("g3", "", "GO:5", ""),
        ("g4", "", "GO:6", ""),
        ("g4", "NOT|involved_in", "GO:1", ""),
    )
    assert annotations.members == {
        "GO:1": {"g1", "g2"},
        "GO:2": {"g1", "g2"},
        "GO:3": {"g1"},
        "GO:4": {"g3"},
    }
    assert {aspect for _, aspect in annotations.terms.values()} == {"bp"}


def test_genes_match_by_the_surest_name_and_never_by_an_ambiguous_one(study):
    genes = ["idA", "B", "orfC", "shared", "oldB", "probe", "f"]
    synonyms = {
        "A": "x|B",
        "B": "y|oldB",
        "C": "orfC",
        "D": "z|orfC|shared",
        "E": "w|shared",
        "F": "",
    }
    rows = [(symbol, "", "GO:1", names) for symbol, names in synonyms.items()]
    annotations = annotated(study, GeneIndex(genes, {"probe": "E"}), *rows)
    assert annotations.symbols == {"idA": "A", "B": "B", "orfC": "C", "probe": "E", "f": "F"}


def test_gene_sets_from_lists_and_gmt_files(study):
    gmt = study.write("p.gmt", "first set\tna\tg1\tBBB\tzzz\nsecond\t\tg3,1.0\nforeign\tna\tyyy\n")
    settings = study.settings(gene_sets={"paths": gmt, "esr": study.write("esr", "g4\n")})
    annotations = read_annotations(settings, INDEX, Notes())
    assert annotations.terms == {
        "paths:first set": ("first set", "gmt"),
        "paths:second": ("second", "gmt"),
        "esr": ("esr", "gene_set"),
    }
    assert annotations.members == {
        "paths:first set": {"g1", "g2"},
        "paths:second": {"g3"},
        "esr": {"g4"},
    }


def test_a_gmt_set_may_be_repeated_or_empty_but_not_changed(study):
    text, notes = "a\t\tg1\tg2\t\t\nnone\t\t\t\na\t\tg2\tg1\tg1\n", Notes()
    settings = study.settings(gene_sets={"s": study.write("s.gmt", text)})
    assert read_annotations(settings, INDEX, notes).members == {"s:a": {"g1", "g2"}}
    assert sentence(notes[0]).endswith("line 2 lists no genes and was skipped.")
    assert sentence(notes[1]).endswith("2 of its 2 genes are in the study.")
    study.write("s.gmt", text + "a\t\tg3\n")
    with pytest.raises(InputError, match="line 4: the set's name `a` is blank or taken"):
        read_annotations(settings, INDEX, notes)


def test_a_note_stores_a_few_names_and_counts_the_rest(study):
    source = Source("test", study.write("edges", "from\tto\ng1\tg2\n" + "g3\tNA\n" * 1200))
    read_interactions(source, INDEX, notes := Notes())
    assert sentence(notes[0]).endswith("no pair of genes on line 3, 4, 5, 6, 7 and 1,195 more.")
    assert notes[0].facts["rows"] == {"count": 1200, "first": [3, 4, 5, 6, 7]}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("bare", "g2\tg1\ng1\tg2\ng3\tg3\ng3\tx\n"),
        ("headed", "weight,source,target\n1,g1,g2\n2,x,g3\n"),
        ("odd headings", "left\tright\ng1\tg2\ng3\tx\ng2\tg1\n"),
        ("commented", "# from my screen\nAAA BBB 0.5\nx CCC 0.1\n"),
        ("net.sif", "g1 pp g2\nx pp g3 x\n"),
    ],
)
def test_edge_lists(study, name, text):
    source = Source("test", study.write(name, text))
    assert read_interactions(source, INDEX, Notes()) == [("g1", "g2"), ("g3", "x")]


def test_an_edge_outside_the_study_is_not_taken_for_a_header(study):
    source = Source("test", study.write("edges", "YX1\tYX2\ng1\tg2\ng3\tg4\n"))
    assert ("YX1", "YX2") in read_interactions(source, INDEX, Notes())


@pytest.mark.parametrize(
    ("genes", "options", "expected"),
    [
        (["o1"], {}, [("S3", "o1"), ("o1", "o2")]),
        (["o1"], {"interaction_type": "genetic"}, [("S3", "o1")]),
        (["S1", "S2"], {"interaction_type": "physical"}, [("S1", "S2")]),
        (["1", "2"], {"interaction_type": "physical"}, [("1", "2")]),
        (["H8"], {"organism": 9606}, [("H8", "H9")]),
    ],
)
def test_biogrid_by_organism_type_and_kind_of_id(study, genes, options, expected):
    fields = ("Entrez Gene", "Systematic Name", "Official Symbol", "Organism ID")
    header = [f"{field} Interactor {side}" for field in fields for side in "AB"]
    rows = [
        "1 2 o1 o2 S1 S2 4 4 physical",
        "1 3 o1 - S1 S3 4 4 genetic",
        "1 9 o1 - S1 H9 4 9606 physical",
        "8 9 - - H8 H9 9606 9606 physical",
    ]
    text = (
        "#"
        + "\t".join([*header, "Experimental System Type\n"])
        + "\n".join(rows).replace(" ", "\t")
    )
    source = Source("test", study.write("biogrid", text), **options)
    assert read_interactions(source, GeneIndex(genes, {}), Notes()) == expected


def test_the_check_reports_every_file_at_once(small):
    settings = small.settings(
        gene_list=str(small.folder / "absent.txt"),
        ontology=small.write("go.obo", "g1\tg2\n"),
        annotations=small.write("a.gaf", "g1\tGO:1\n"),
        gene_sets={"s": small.write("set.txt", "x\ny\n")},
        networks={
            "foreign": small.write("edges.tsv", "x\ty\n"),
            "changed": {"path": small.write("more.tsv", "g1\tg2\n"), "sha256": "0" * 64},
        },
    )
    with pytest.raises(InputError) as caught:
        check_files(settings)
    files = ["absent.txt", "go.obo", "a.gaf", "set.txt", "edges.tsv", "more.tsv"]
    assert all(f in problem for f, problem in zip(files, caught.value.problems, strict=True))


@pytest.mark.parametrize("limit", ["rows", "genes"])
def test_limits_give_the_memory_needed(small, limit):
    assert check_files(small.settings()).values.shape == (4, 3)
    with pytest.raises(InputError, match=f"limits.{limit}.*of memory"):
        check_files(small.settings(limits={limit: 3}))


def test_ensembl_ids_match_in_any_version_but_other_ids_do_not():
    index = GeneIndex(["ENSG00000141510.18", "SPAC212.11"], {})
    assert index.find("ENSG00000141510") == "ENSG00000141510.18"
    assert index.find("SPAC212.12") is None
