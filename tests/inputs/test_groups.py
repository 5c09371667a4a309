"""The user's own groups of genes, written in the config or kept in files."""

import pytest

from coexscale.errors import InputError
from coexscale.inputs.annotations.gene_names import GeneIndex
from coexscale.inputs.annotations.terms import read_annotations
from coexscale.inputs.sources import named_sources
from coexscale.notes import Notes
from coexscale.text.notes import sentence, warning_lines

INDEX = GeneIndex(["g1", "g2", "g3", "7157"], {"g1": "AAA", "g2": "BBB"})


def test_groups_are_lists_or_files_of_ids_and_symbols(study):
    table = study.write("hits.csv", "rank,gene\n1,g3\n2,BBB\n")
    groups = {
        "NF-κB targets, v1.2": ["aaa", "g2", "g2"],
        "numbers": [7157, 7157.0],
        "file": table,
        "mapping": {"path": table},
        "switched off": None,
    }
    settings = study.settings(groups=groups)
    assert list(named_sources(settings)) == ["groups.file", "groups.mapping"]
    annotations = read_annotations(settings, INDEX, Notes())
    assert annotations.groups == {
        "NF-κB targets, v1.2": {"g1", "g2"},
        "numbers": {"7157"},
        "file": {"g2", "g3"},
        "mapping": {"g2", "g3"},
    }
    assert not annotations.terms


@pytest.mark.parametrize(
    ("genes", "level", "words"),
    [
        (["g1", "x"], "info", "1 of its 2 genes are in the study. The study lacks `x`"),
        (
            ["g1", "x", "y"],
            "warning",
            "1 of its 3 genes are in the study. The study lacks `x`, `y`",
        ),
    ],
)
def test_genes_outside_the_study_are_noted(study, genes, level, words):
    notes = Notes()
    read_annotations(study.settings(groups={"mine": genes}), INDEX, notes)
    (note,) = notes
    assert (note.level, sentence(note)) == (level, f"`groups.mine`: {words}.")


def test_a_group_without_a_gene_of_the_study_is_refused_unless_symbols_are_missing(study):
    settings = study.settings(groups={"mine": ["x"], "yours": study.write("list", "y\n")})
    with pytest.raises(InputError, match=r"(?s)groups.mine` shares no gene.*groups.yours.*`y`"):
        read_annotations(settings, INDEX, Notes())
    notes = Notes()
    assert not read_annotations(settings, INDEX, notes, {"genes": "no connection"}).groups
    assert len(warning_lines(notes)) == 2


def test_an_empty_index_only_checks_the_files(study):
    notes, nothing = Notes(), GeneIndex([], {})
    settings = study.settings(groups={"mine": ["x"], "yours": study.write("list", "y\n")})
    assert not read_annotations(settings, nothing, notes).groups and not notes
    with pytest.raises(InputError, match=r"absent.txt does not exist.*`groups.mine`"):
        read_annotations(study.settings(groups={"mine": "absent.txt"}), nothing, notes)


@pytest.mark.parametrize(
    ("groups", "cure"),
    [
        ({3: ["g1"]}, "such as `list 3`"),
        ({"3a": ["g1"]}, "such as `list 3a`"),
        ({" ": ["g1"]}, "Write a name"),
        ({"a\tb": ["g1"]}, "without tabs"),
        ({"mine": []}, "`groups.mine`: .. should be non-empty"),
        ({"mine": ["g1", False]}, "in quotes"),
        ({"mine": {"pth": "list"}}, "Did you mean `groups.mine.path`"),
    ],
)
def test_a_faulty_group_is_refused_with_its_cure(study, groups, cure):
    with pytest.raises(InputError, match=cure):
        study.settings(groups=groups)
