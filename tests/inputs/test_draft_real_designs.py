"""What `init` drafts for lanes, batches that follow time, and dense series."""

import numpy as np
import pandas as pd
import pytest

from coexscale.simulate.designs import Simulator


def init(drafts, study, headings=None, **columns):
    values = study.values.set_axis(study.values.columns if headings is None else headings, axis=1)
    values.rename_axis("gene").to_csv("counts.csv")
    if not columns:
        return drafts.init("counts.csv")
    about = {"sample": values.columns, "time": study.samples["time"].to_numpy()}
    pd.DataFrame(about | columns).to_csv("coldata.csv", index=False)
    return drafts.init("counts.csv", "coldata.csv")


@pytest.mark.parametrize(
    "marked_by", ["wt_{}_rep{}_L00{}", "wt_{}_{}_L00{}", "library", "lane and donor"]
)
def test_lanes_are_drafted_as_one_library(drafts, marked_by):
    study = Simulator().lanes()
    sheet, lanes = study.samples, np.tile([1, 2, 3], 15)
    serial = [f"run{number}" for number in sheet.index]
    if "{}" in marked_by:
        parts = zip(sheet["time"].str.replace(" ", ""), sheet["replicate"], lanes, strict=True)
        draft = init(drafts, study, [marked_by.format(*fields) for fields in parts])
    elif marked_by == "library":
        draft = init(drafts, study, serial, library=sheet["library"])
    else:
        draft = init(drafts, study, serial, lane=lanes, donor="D" + sheet["replicate"].astype(str))
    assert draft.config["technical_replicates"] == "library" and "warning" not in draft.printed
    assert draft.config.get("covariates", []) == ["donor"] * ("donor" in marked_by)
    assert draft.study().values.shape[1] == 15


def test_separate_libraries_on_separate_lanes_stay_replicates(drafts):
    study = Simulator().age_as_covariate()
    draft = init(drafts, study, lane="L00" + study.samples["replicate"].astype(str))
    assert "technical_replicates" not in draft.config
    assert draft.study().values.shape[1] == 20


def test_a_batch_that_follows_time_stays_in_the_sheet_for_the_run_to_warn_of(drafts):
    draft = init(drafts, Simulator().spoilt_sample(), batch=["A"] * 12 + ["B"] * 6)
    assert "covariates" not in draft.config and "`batch` follows time" in draft.printed
    assert "follows_time" in {note.code for note in draft.study().notes}


def test_a_dense_series_gets_curves_from_the_preset(drafts):
    draft = init(drafts, Simulator().dense_series(), strain="wt")
    assert draft.config["preset"] == "analysis" and "warning" not in draft.printed
    assert "curve" in {note.code for note in draft.study().notes}


def test_a_file_that_is_named_for_levels_is_not_taken_for_cycles(drafts):
    study = Simulator().proteins_that_appear()
    study.values.set_axis(
        study.samples["time"] + "_" + study.samples["replicate"].astype(str), axis=1
    ).to_csv("log2_lfq.csv")
    draft = drafts.init("log2_lfq.csv")
    assert draft.config["values"] == "log_intensity" and "Ct" not in draft.printed


def test_one_library_that_was_topped_up_stays_in_its_course(drafts):
    study = Simulator().spoilt_sample()
    sheet, first = study.samples, study.values.iloc[:, 0]
    names = "wt_" + sheet["time"].str.replace(" ", "") + "_rep" + sheet["replicate"].astype(str)
    study.values["extra"] = np.random.default_rng(0).binomial(first, 0.5)
    study.values.iloc[:, 0] = first - study.values["extra"]
    draft = init(drafts, study, [f"{names[0]}_L001", *names[1:], f"{names[0]}_L002"])
    assert draft.config["technical_replicates"] == "library"
    assert draft.study().values.shape[1] == len(sheet)
