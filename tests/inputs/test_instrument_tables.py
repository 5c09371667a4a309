"""The tables of STAR, DIA-NN, FragPipe and qPCR machines, as their makers describe them."""

import numpy as np
import pandas as pd
import pytest

from layouts import COUNTS, GENES, STAR_TOP, SYMBOLS, VALUES, names, save, tidy


def star_files(reverse_shares):
    files = []
    for name, counts, share in zip(names(), COUNTS.T, reverse_shares, strict=True):
        reverse = (counts * share).astype(int)
        table = pd.DataFrame(np.c_[counts, counts - reverse, reverse], pd.Index(GENES, name="g"))
        files.append(save(table, f"{name}_ReadsPerGene.out.tab", STAR_TOP, header=False))
    return files


@pytest.mark.parametrize(
    ("shares", "flags", "position", "warns"),
    [
        ([0.82] * 20 + [0.77] * 4, [], 3, False),
        ([0.03] * 24, [], 2, False),
        ([0.5] * 24, [], 1, False),
        ([0.95] * 20 + [0.5] * 4, [], 1, True),
        ([0.95] * 24, ["--samples", "unstranded"], 1, False),
    ],
)
def test_one_strand_serves_the_whole_study(drafts, shares, flags, position, warns):
    """STAR's manual, on `--quantMode GeneCounts`: the library's strandedness picks the column."""
    draft = drafts.init(*star_files(shares), *flags)
    assert set(pd.read_csv("samples.tsv", sep="\t")["position"]) == {position}
    assert ("disagree on the strand" in draft.printed) == warns


def test_dia_nn_is_cut_as_its_own_matrices_are(drafts):
    """DIA-NN's README, under Matrices: a protein group needs 1% over all runs, and 5% in a run."""
    rows = tidy("intensity", "Protein.Group", "PG.MaxLFQ", Run="{c}_{t}h_{r}")
    rows["Global.PG.Q.Value"] = np.where(rows["Protein.Group"] == GENES[0], 0.02, 0.001)
    rows["PG.Q.Value"] = np.where(rows.index == 1, 0.06, 0.04)
    study = drafts.init(save(rows, "report.tsv")).study()
    assert study.genes.tolist() == GENES[1:] and np.isnan(study.values).sum() == 1
    assert "q-value" in study.excluded[GENES[0]]


def test_fragpipe_marks_contaminants_in_the_sequences_header(drafts):
    """FragPipe's guide to its results: `Protein` is the header, and `Protein ID` the accession."""
    headers = [f"{'contam_' * (n < 2)}sp|{gene}|X" for n, gene in enumerate(GENES)]
    table = pd.DataFrame({"Protein": headers, "Protein ID": GENES, "Gene": SYMBOLS})
    table = table.join(pd.DataFrame(VALUES["intensity"], columns=names("{c}_{t}h_{r} Intensity")))
    draft = drafts.init(save(table, "combined_protein.tsv"))
    assert draft.study().genes.tolist() == GENES[2:]
    assert draft.study().symbols[GENES[2]] == SYMBOLS[2]
    assert "a decoy or contaminant: `gene00x`, `gene01x`" in draft.printed


def test_stepone_heads_its_cycles_with_a_cyrillic_letter(drafts):
    """As the scripts that read its exports show; its maker does not document the headings."""
    cycles = "C\u0442"
    wells = tidy("ct", "Target Name", cycles, **{"Sample Name": "{c}_{t}h_{r}"})
    wells[f"{cycles} Mean"] = wells[cycles]
    second = wells.assign(**{cycles: wells[cycles].where(wells.index != 5, 99)})
    study = drafts.init(save(pd.concat([wells, second]), "results.csv")).study()
    plain = drafts.init(save(wells.rename(columns={cycles: "CT"}), "results.csv")).study()
    assert study.kind == "ct"
    np.testing.assert_allclose(study.values, plain.values)
