"""Ct values, ratios, centred rows and the binary formats' refusals."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

from coexscale.errors import InputError
from coexscale.text.notes import sentence
from layouts import COUNTS, DESIGN, anndata, described, save, tidy, wide
from prepared import as_frames


def change(study, gene):
    rows = as_frames(study).expression.query("gene == @gene and condition == 'virus'")
    return rows.groupby("time")["value"].mean().tolist()


def cycles():
    """The first gene doubles at each time, the second is steady, and the samples' amounts vary."""
    table = wide(kind="ct")
    table.iloc[0], table.iloc[1] = 28.0 - DESIGN.t.rank(method="dense").values, 18.0
    return table


def test_falling_cycles_are_rising_expression(drafts):
    draft = drafts.init(save(cycles(), "Ct_values.csv"))
    assert change(drafts.read(draft.config | {"control": None}), "gene00x") == [0, 1, 2, 3]


def test_reference_genes_take_out_the_amount_loaded(drafts):
    loaded = cycles() + np.random.default_rng(0).normal(size=24)
    config = drafts.init(save(loaded, "Ct.csv")).config | {"control": None}
    study = drafts.read(config | {"reference_genes": ["gene01x"]})
    assert change(study, "gene00x") == pytest.approx([0, 1, 2, 3])
    assert study.excluded == {"gene01x": "a reference gene"}
    with pytest.raises(InputError, match="`gene1x`, which is in no table"):
        drafts.read(config | {"reference_genes": ["gene1x"]})


def test_undetermined_is_missing_and_tells_of_qpcr(drafts):
    table = cycles().astype(object)
    table.iloc[5, 5] = "Undetermined"
    study = drafts.init(save(table, "t.csv")).study()
    assert (study.kind, np.isnan(study.values).sum()) == ("ct", 1)


def test_what_could_be_cycles_is_asked_about(drafts):
    draft = drafts.init(save(cycles(), "t.csv"))
    assert draft.questions[0].startswith("  --values")
    with pytest.raises(InputError, match="values"):
        draft.study()
    assert "wrong sign" in drafts.init("t.csv", "--values", "log_intensity").printed


def test_unlogged_ratios_are_intensities(drafts):
    rising = 2 ** (np.linspace(0.1, 0.5, 60)[:, None] * np.log1p(DESIGN.t.values) * 2)
    noise = np.random.default_rng(0).lognormal(0, 0.05, rising.shape)
    draft = drafts.init(save(wide() * 0 + rising * noise, "t.csv"))
    assert draft.config["values"] == "intensity"
    notes = drafts.read(draft.config | {"values": "log_ratio"}).notes
    assert any("`intensity` may fit better" in sentence(note) for note in notes)


def test_zeros_among_millions_are_not_seen(drafts):
    table = wide(kind="intensity")
    table.iloc[::7, 4] = 0
    study = drafts.init(save(table, "t.csv")).study()
    assert (study.kind, np.isnan(study.values).sum()) == ("intensity", 9)


def test_centred_rows_get_no_invented_start(drafts):
    levels = wide(kind="log_intensity").filter(regex="virus_[26]")
    draft = drafts.init(save(levels.sub(levels.mean(axis=1), axis=0), "t.csv"))
    assert not as_frames(draft.study()).conditions["implied_zero"].any()
    notes = drafts.read(draft.config | {"values": "log_ratio"}).notes
    assert any("centred on 0" in sentence(note) for note in notes)


def test_normalised_counts_are_counts(drafts):
    random = np.random.default_rng(0)
    counts = random.poisson(random.lognormal(3, 2, (300, 1)), (300, 6)) / random.uniform(
        0.7, 1.4, 6
    )
    table = pd.DataFrame(counts, pd.Index(range(300), name="gene"), wide().columns[:12:2])
    assert drafts.init(save(table, "t.csv")).config["values"] == "counts"
    assert drafts.init(save(table / table.sum() * 1e6, "t.csv")).config["values"] == "intensity"


def test_single_cells_get_advice(drafts):
    barcodes = [f"AAACCTGAGAAACC-{n}" for n in range(24)]
    assert "pseudobulk table" in drafts.refusal(
        anndata(COUNTS.T, described(a="{c}").set_axis(barcodes))
    )
    assert "pseudobulk table" in drafts.refusal(save(wide().set_axis(barcodes, axis=1), "t.csv"))


def test_other_r_objects_and_cut_files_get_advice(drafts):
    rdata.write_rds("t.rds", np.arange(5.0), compression=None)
    assert "R data file without a data frame" in drafts.refusal("t.rds")
    Path("t.rds").write_bytes(Path("t.rds").read_bytes()[:-9])
    assert "write.csv" in drafts.refusal("t.rds")
    path = Path(anndata(COUNTS.T, described(a="{c}").set_axis(wide().columns)))
    path.write_bytes(path.read_bytes()[:3000])
    assert "cannot be read as AnnData" in drafts.refusal(path)


def test_a_long_table_must_tell_its_replicates_apart(drafts):
    assert "several values for each gene" in drafts.refusal(
        save(tidy(group="{c}", time="{t}"), "t.csv")
    )


def test_spaces_among_tabs_are_separators(drafts):
    text = wide().to_csv(sep="\t").replace("gene03x\t", "gene03x ")
    Path("t.tsv").write_text(text)
    draft = drafts.init("t.tsv")
    assert "line 5: spaces stand for some separators" in draft.printed
    assert "gene03x" in draft.study().genes
