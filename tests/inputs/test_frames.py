"""A table gives the same study as a data frame and as a file."""

import numpy as np
import pandas as pd
import pytest

from coexscale.errors import InputError
from coexscale.inputs.formats import table as table_reader
from coexscale.inputs.given import given_course, given_study

NAMES, HOURS = list("abcdef"), [0, 0, 2, 2, 6, 6]
GENES = pd.Index([f"g{n:02}" for n in range(12)], name="gene")
COUNTS = pd.DataFrame(np.random.default_rng(0).poisson(200, (12, 6)), GENES, NAMES)
LEVELS = np.log(COUNTS) * 4
SHEET = pd.DataFrame({"condition": "data", "column": NAMES, "time": [f"{h} h" for h in HOURS]})


def with_cell(table, value, dtype=object):
    table = table.astype(dtype)
    table.iloc[4, 2] = value
    return table


def with_ids(*ids, table=COUNTS):
    return table.set_axis(pd.Index([*GENES[: -len(ids)], *ids], name="gene"))


TABLES = {
    "summary rows": with_ids("__no_feature", "Total"),
    "decoys": with_ids("REV__p").assign(Reverse=["+"] + [None] * 11),
    "repeated ids": with_ids("g00", "g00"),
    "placeholders": with_ids("unknown", "unknown"),
    "rows without an id": with_ids(None),
    "commented rows": with_ids("#old"),
    "dates": with_ids("2-Sep"),
    "padded ids": with_ids(" g00 "),
    "a row of times": pd.concat([pd.DataFrame([HOURS], ["TIME"], NAMES), COUNTS]),
    "symbols": COUNTS.assign(SYMBOL=[None, *GENES.str.upper()[1:]]),
    "annotations": COUNTS.assign(Length=900, description="a kinase"),
    "ids in a column": COUNTS.reset_index(),
    "ids in a column of chosen rows": COUNTS.reset_index().iloc[[7, 2, 9, 3]],
    "ids and symbols in the index": COUNTS.set_index(
        GENES.str.upper().rename("symbol"), append=True
    ),
    "entrez ids": COUNTS.set_axis(range(7157, 7169)).assign(symbol=list(GENES)),
    "categorical ids": COUNTS.set_axis(pd.CategoricalIndex(GENES)),
    "marks of missing values": with_cell(COUNTS, "n.d."),
    "infinity": with_cell(COUNTS, np.inf, float),
    "negative zero": with_cell(COUNTS, -0.0, float),
    "nullable numbers": with_cell(COUNTS, pd.NA, "Int64"),
    "arrow numbers": with_cell(COUNTS, pd.NA, "double[pyarrow]"),
    "nullable text": with_cell(COUNTS, pd.NA, "string"),
    "small integers": COUNTS.astype(np.uint8),
    "sparse numbers": COUNTS.astype(pd.SparseDtype(int)),
    "categorical numbers": COUNTS.astype("category"),
    "headings in another case": COUNTS.rename(columns=str.upper),
    "samples in rows": COUNTS.T.rename_axis("sample"),
    "a long table": COUNTS.reset_index().melt("gene", var_name="sample", value_name="count"),
}
SHEETS = {
    "Sample": SHEET.rename(columns={"column": "Sample"}),
    "other spellings": SHEET.set_axis(["Stress", "Column name", "TIME"], axis=1),
    "the unit in the heading": SHEET.drop(columns="time").assign(**{"Time (h)": HOURS}),
    "durations": SHEET.assign(time=pd.to_timedelta(HOURS, "h")),
    "categories": SHEET.astype("category"),
    "nullable numbers": SHEET.assign(time=pd.array(HOURS), donor=pd.array([1, 2] * 2 + [None] * 2)),
    "positions": SHEET.drop(columns="column").assign(Position=range(1, 7)),
    "an empty row": SHEET.reindex(range(7)),
    "the columns of a file": SHEET.assign(id_column="gene", sheet="counts"),
}


@pytest.fixture
def both(study, contents):
    def read_both(table, sheet, **config):
        config = {"values": "counts"} | config
        given, _ = given_study(table, sheet, study.settings(**config))
        study.write("table", table.to_csv())
        saved = sheet.dropna(how="all").assign(file="table")
        for heading in saved.select_dtypes("timedelta"):
            saved[heading] = [f"{time.total_seconds()} s" for time in saved[heading]]
        study.write("samples.tsv", saved.to_csv(index=False))
        assert contents(given) == contents(study.checked(**config))
        return given

    return read_both


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_is_cleaned_as_its_file_is(both, name):
    assert both(TABLES[name], SHEET).values.shape[1] == 6


@pytest.mark.parametrize(
    "name", [n for n in TABLES if n not in ("samples in rows", "a long table")]
)
def test_one_course_is_cleaned_likewise(study, contents, name):
    settings = study.settings(values="counts")
    course, _ = given_course(TABLES[name], SHEET["time"], settings)
    assert contents(course) == contents(given_study(TABLES[name], SHEET, settings)[0])


@pytest.mark.parametrize("name", SHEETS)
def test_a_sheet_is_read_as_its_file_is(both, name):
    table = COUNTS.assign(Length=900)[["Length", *NAMES]]
    assert (both(table, SHEETS[name]).values == COUNTS).all(axis=None)


def test_summary_rows_are_no_genes(both):
    (table,) = both(TABLES["summary rows"], SHEET).tables
    assert (table.genes, list(table.dropped)) == (list(GENES[:-2]), ["__no_feature", "Total"])


def test_a_well_without_signal_is_not_averaged(both):
    wells = pd.concat([LEVELS, with_cell(LEVELS, 99, float)])
    assert (both(wells, SHEET, values="ct").values == LEVELS).all(axis=None)


def test_transcripts_are_added_up(both, study):
    genes = study.write("map", "".join(f"{name}\tG{n // 2}\n" for n, name in enumerate(GENES)))
    summed = both(COUNTS, SHEET, transcripts=genes).values
    assert (summed == COUNTS.to_numpy().reshape(6, 2, 6).sum(axis=1)).all()


@pytest.mark.parametrize("labels", [range(6), [30, 10, 20, 5, 7, 1], np.arange(6) + 0.5, HOURS])
def test_numbers_can_name_the_columns(both, labels):
    table = COUNTS.set_axis(labels, axis=1)
    assert both(table, SHEET.assign(column=labels)).values.sum() == COUNTS.sum(axis=None)


@pytest.mark.parametrize(
    "labels", [NAMES, range(6), pd.MultiIndex.from_product([[0, 2, 6], ["x", "y"]])]
)
def test_the_sheets_index_can_name_the_columns(study, labels):
    sheet = SHEET.drop(columns="column").assign(Sample=["m1", "m2"] * 3, File="gone.csv")
    table, settings = COUNTS.set_axis(labels, axis=1), study.settings(values="counts")
    read, _ = given_study(table, sheet.set_axis(labels), settings)
    assert (read.values == COUNTS).all(axis=None)


def test_the_index_holds_the_ids_whatever_the_columns_are_called(study):
    table = COUNTS.rename_axis(None).assign(entrez_id=range(7157, 7169))
    sheet = SHEET.assign(id_column="Geneid")
    assert list(given_study(table, sheet, study.settings(values="counts"))[0].genes) == list(GENES)


@pytest.mark.parametrize("labels", [["start", "b", "c", "d", "e", "end"], ["x"] * 6, range(6)])
def test_columns_with_times_are_samples_whatever_they_are_called(study, labels):
    table = COUNTS.set_axis(labels, axis=1).reset_index(drop=True)
    read, _ = given_course(table, np.arange(6), study.settings(values="counts"))
    assert (read.values[np.argsort(read.genes.astype(int))] == COUNTS).all(axis=None)


def test_a_repeated_header_of_numbers_is_no_gene(both):
    table = with_ids("gene").set_axis(range(6), axis=1)
    table.iloc[-1] = range(6)
    assert list(both(table, SHEET.assign(column=range(6))).genes) == list(GENES[:-1])


def test_a_wide_frame_is_not_turned(study):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(4, 210)))
    sheet = pd.DataFrame({"condition": "c", "position": range(1, 211), "time": np.arange(210) // 7})
    assert given_study(table, sheet, study.settings())[0].values.shape == (4, 210)
    assert given_course(table, range(210), study.settings())[0].values.shape == (4, 210)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, "Float64"])
def test_floats_arrive_bit_for_bit_without_being_parsed(study, monkeypatch, dtype):
    monkeypatch.delattr(table_reader, "parse_numbers")
    table = with_ids("__no_feature", table=LEVELS).astype(dtype)
    read, _ = given_study(table, SHEET, study.settings(values="log_intensity"))
    assert read.values.tobytes() == table[:-1].to_numpy(float).tobytes()


@pytest.mark.parametrize(
    ("table", "sheet", "message"),
    [
        (with_cell(COUNTS, "<LOD"), SHEET, "data frame, row 5, `c`: `<LOD` is not a number"),
        (COUNTS.drop(columns="c"), SHEET, "`samples`, line 3: The data frame has no column `c`"),
        (COUNTS.assign(c=np.nan), SHEET, "no values under `c`"),
        (COUNTS, SHEET.drop(columns="column"), "no heading `column`"),
        (COUNTS, None, "with its `samples`"),
        (COUNTS.to_numpy(), SHEET, "Give a DataFrame"),
    ],
)
def test_unusable_frames_are_refused_with_the_cause(study, table, sheet, message):
    with pytest.raises(InputError, match=message):
        given_study(table, sheet, study.settings(values="counts"))
