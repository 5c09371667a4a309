"""clusterProfiler's `?enricher`: TERM2GENE has a column of terms and one of genes, and TERM2NAME
gives each term's name."""

from itertools import permutations

import pandas as pd
import pytest

from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.notes import Notes
from coexscale.text.notes import sentence

INDEX = GeneIndex([f"g{n}" for n in range(1, 9)], {})
SETS = {"P1": ("cell cycle, late", "g1 g2 g3"), "P2": ("growth", "g4 g5 other")}
TABLE = pd.DataFrame(
    [(term, gene, name) for term, (name, genes) in SETS.items() for gene in genes.split()],
    columns=["term", "gene", "name"],
)
MEMBERS = {"s:P1": {"g1", "g2", "g3"}, "s:P2": {"g4", "g5"}}


def read(study, text, file="sets.txt", index=INDEX):
    notes = Notes()
    settings = study.settings(gene_sets={"s": study.write(file, text)})
    return read_annotations(settings, index, notes), [n for n in notes if n.level == "warning"]


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("separator", ["\t", ","])
@pytest.mark.parametrize("columns", [*permutations(["term", "gene"]), *permutations(TABLE)])
def test_a_table_gives_the_sets_of_its_gmt_file(study, columns, separator, header):
    has_names = "name" in columns
    lines = (
        "\t".join([t, name * has_names, *genes.split()]) + "\n" for t, (name, genes) in SETS.items()
    )
    expected, _ = read(study, "".join(lines), "sets.gmt")
    for table in (TABLE, TABLE[::-1]):
        text = table[list(columns)].to_csv(sep=separator, header=header, index=False)
        found, warnings = read(study, text)
        assert (found.terms, found.members, warnings) == (expected.terms, expected.members, [])


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("named.gmt", TABLE[["term", "gene"]].to_csv(sep="\t", index=False)),
        ("row numbers", TABLE.to_csv()),
        ("write.table", TABLE.to_csv(sep="\t", index_label=False)),
        ("own headings", TABLE.to_csv(header=["V1", "V2", "V3"], index=False)),
        ("genes in a cell", "P1\tg1,g2,g3\nP2\tg4, g5\n"),
        ("msigdbr", TABLE.assign(gs_cat="H").rename(columns={"term": "gs_name"}).to_csv()),
        ("no term", TABLE.to_csv(index=False) + ",g6,\nNA,g7,NA\n"),
    ],
)
def test_tables_as_tools_write_them(study, file, text):
    assert read(study, text, file)[0].members == MEMBERS


def test_several_go_ids_in_a_cell(study):
    annotations, _ = read(study, "g1\tGO:0000001, GO:0000002\ng2\tGO:0000002\n")
    assert annotations.members == {"s:GO:0000001": {"g1"}, "s:GO:0000002": {"g1", "g2"}}


def test_row_numbers_are_not_taken_for_entrez_ids(study):
    text = ",term,gene\n1,a,3\n2,a,70\n3,b,2\n4,b,80\n"
    annotations, _ = read(study, text, index=GeneIndex([*"1234"], {}))
    assert annotations.members == {"s:a": {"3"}, "s:b": {"2"}}


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("gene,direction\ng1,up\ng2,up\ng3,down\ng4,down\n", True),
        ("g1,1\ng2,1\ng3,-1\ng4,-1\n", False),
        ("g1,unknown\ng2,unknown\ng3,a kinase\ng4,a pump\n", False),
        ("gene,transcript\ng1,t1\ng1,t2\ng2,t3\ng3,t4\ng4,t5\n", False),
        ("g1 g2\ng3 g4\n", False),
    ],
)
def test_a_list_with_further_columns_stays_one_list(study, text, warns):
    annotations, warnings = read(study, text)
    assert annotations.members == {"s": {"g1", "g2", "g3", "g4"}}
    assert any("head that column `term`" in sentence(note) for note in warnings) == warns
