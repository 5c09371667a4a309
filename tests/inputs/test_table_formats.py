import bz2
import csv
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from coexscale.errors import InputError

CLEAN = "gene\ta\tb\tc\ng1\t0.5\t-1.25\t2\ng2\t1.5\t0.25\t-3\ng3\t-0.75\t4\t0.125\n"
EXPECTED = {"g1": [0.5, -1.25, 2], "g2": [1.5, 0.25, -3], "g3": [-0.75, 4, 0.125]}
ROWS = [line.split("\t") for line in CLEAN.splitlines()]
PROPERTY = settings(
    derandomize=True, deadline=None, max_examples=80, suppress_health_check=list(HealthCheck)
)


def joined(rows, separator="\t"):
    return "".join(separator.join(row) + "\n" for row in rows)


def beside(*columns, first=True):
    extra = [list(cells) for cells in zip(*columns, strict=True)]
    return joined(e + row if first else row + e for e, row in zip(extra, ROWS, strict=True))


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


SAVINGS = {
    "decimal commas": CLEAN.replace("\t", ";").replace(".", ","),
    "quoted decimal commas": joined([[f'"{c}"'.replace(".", ",") for c in r] for r in ROWS], ","),
    "separator hint": "sep=;\n" + CLEAN.replace("\t", ";"),
    "aligned with spaces": CLEAN.replace("\t", "   "),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": beside(["note", "protéine", "à b", "c d"], first=False).encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "preamble": "My results\nSamples:\t3\n\n# by\tme\tand\tyou\n" + CLEAN + "\n\t\t\t\n# end\n",
    "commented header": "#" + CLEAN,
    "groups above the header": "\twt\twt\twt\n" + CLEAN,
    "times below the header": CLEAN.replace("c\n", "c\nTIME\t1\t2\t3\n"),
    "r row names": CLEAN.removeprefix("gene\t"),
    "row numbers": beside(["", "0", "1", "2"]),
    "annotations first": beside(["chr", "I", "I", "II"], ["x", "#N/A", "a b", "c d"]),
    "spreadsheet error first": beside(["score", "#N/A", "0.5", "0.1"]),
    "ids last": joined(row[1:] + row[:1] for row in ROWS),
    "stray quotes": beside(["note", '"5 end', "two", 'inch"'], first=False),
    "line break in a cell": beside(["note", '"a\nb"', "c d", "e f"], first=False),
    "genes in columns": joined(zip(*ROWS, strict=True)),
    "genes in columns with times": "id\ttime\tg1\tg2\tg3\n"
    + joined([r[0], str(n), *r[1:]] for n, r in enumerate(list(zip(*ROWS, strict=True))[1:])),
    "typographic minus": CLEAN.replace("-", "−"),
    "totals": CLEAN + "Total\t1\t2\t3\n",
    "header repeated": CLEAN.replace("g3", "gene\ta\tb\tc\ng3"),
    "pcl": "YORF\tNAME\tGWEIGHT\ta\tb\tc\nEWEIGHT\t\t\t1\t1\t1\n"
    + joined(["same", r[0], "1", *r[1:]] for r in ROWS[1:]),
    "pcl with descriptions": "UID\tNAME\tGWEIGHT\ta\tb\tc\n"
    + joined([r[0], f"{r[0]} a kinase", "1", *r[1:]] for r in ROWS[1:]),
    "soft": "^DATASET = X\n!dataset_table_begin\n" + CLEAN + "!dataset_table_end\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip from a mac": zipped(**{"t.tsv": CLEAN, "__MACOSX/._t.tsv": "x"}),
    "xlsx": workbook(
        notes=[["read me"]], data=[[], ROWS[0], *([g, *v] for g, v in EXPECTED.items())]
    ),
    "parquet": pd.DataFrame(EXPECTED, index=list("abc")).T.to_parquet(),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_each_saving_reads_like_the_clean_table(study, saving):
    study.write("table", SAVINGS[saving])
    study.sheet({"a": 1, "b": 2, "c": 3})
    assert study.profiles() == EXPECTED


@pytest.mark.parametrize("saving", [name for name in SAVINGS if "in columns" not in name])
def test_positions_count_only_samples(study, saving):
    study.write("table", SAVINGS[saving])
    first = 2 if saving == "spreadsheet error first" else 1
    rows = "".join(f"c,table,{first + n},{n}\n" for n in range(3))
    study.write("samples.tsv", "condition,file,position,time\n" + rows)
    assert study.profiles() == EXPECTED


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (CLEAN.replace("1.5", "<LOD"), r"line 3, `a`: `<LOD` is not a number"),
        (CLEAN.replace("\t1.5", "\t1\t5"), "line 3: more cells than the header"),
        (CLEAN.replace("\tb", "\tbb"), "has no column `b`. Did you mean `bb`"),
        ("id\ta\tb\tc\nx\t1,234\t5\t6\ny\t7\t2,500\t9\n", "decimal mark or a thousands"),
        ("id\ta\tb\tb\tc\nx\t1\t2\t3\t4\n", "2 columns called `b`"),
        ("id\ta\tb\tc\nx\t1\tNA\t3\ny\t1\t\t2\n", "no values under `b`"),
        ("", "is empty"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        (bytes(range(256)) * 4, "not text"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        ("!series_matrix_table_begin\n" + CLEAN, "stops before the end"),
        (workbook(one=ROWS, two=ROWS), "Name the worksheet"),
        (zipped(one=CLEAN, two=CLEAN), "holds `one`, `two`"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_unclear_tables_are_refused_with_the_cause(study, table, message):
    study.write("table", table)
    study.sheet({"a": 1, "b": 2, "c": 3})
    with pytest.raises(InputError, match=message):
        study.read()


@pytest.mark.parametrize(
    ("separator", "cells"),
    [
        (",", ['"1,234"', "5", '"20,000"']),
        (";", ["1.234,0", "5", "20.000"]),
        ("\t", ["1 234", "+5", "2E4"]),
        ("\t", ["1'234", "5.", "20,000.0"]),
    ],
)
def test_thousands_separators(study, separator, cells):
    def table(values):
        return joined(
            [ROWS[0], ["x", *values], ["y", "1", "2", "3"], ["z", "3", "1", "2"]], separator
        )

    study.sheet({"a": 0, "b": 1, "c": 2})
    study.write("table", table(["1234", "5", "20000"]))
    expected = study.profiles(values="intensity")
    study.write("table", table(cells))
    assert study.profiles(values="intensity") == expected


def test_a_table_without_a_header_keeps_its_first_gene(study):
    study.write("table", joined(ROWS[1:]))
    study.write(
        "samples.tsv", "condition,file,position,time\nc,table,1,1\nc,table,2,2\nc,table,3,3"
    )
    assert study.profiles() == EXPECTED


def test_a_row_of_counts_is_never_taken_for_a_numeric_header(study):
    study.write("table", "id\t0\t1\t5\nx\t0\t1\t2\ny\t3\t1\t2\nz\t5\t1\t2\n")
    study.sheet({"0": 0, "1": 1, "2": 2})
    with pytest.raises(InputError, match="no column `2`"):
        study.read()


def test_archive_members_are_found_by_name_and_never_written(study):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        member = tarfile.TarInfo("../deep/table")
        member.size = len(CLEAN)
        archive.addfile(member, io.BytesIO(CLEAN.encode()))
    path = study.write("inner/data.tgz", packed.getvalue())
    study.sheet({"a": 1, "b": 2, "c": 3})
    assert study.profiles(archive=path) == EXPECTED
    assert {p.name for p in study.folder.rglob("*")} == {"inner", "data.tgz", "samples.tsv"}


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(table=data)])
def test_unpacked_size_is_limited(study, pack):
    study.write("table", pack(b"1\t2\n" * 500_000))
    study.sheet({"a": 1, "b": 2, "c": 3})
    with pytest.raises(InputError, match=r"limits.unpacked_mb.*MB of memory"):
        study.read(limits={"unpacked_mb": 1})


IDS = st.sampled_from(
    ["007", "7", "1e5", "NA", "nan", "SEPT2", "2-Sep", "a,b", "a;b", "l(2)k", "é"]
)
PROFILE = st.lists(st.floats(-9, 9), min_size=3, max_size=3).filter(
    lambda v: abs(v[0] - v[1]) > 0.1
)


@PROPERTY
@given(
    genes=st.dictionaries(IDS, PROFILE, min_size=3),
    separator=st.sampled_from("\t,;|"),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    missing=st.sampled_from(["", "NA", "NaN", "null", "#N/A", "-", "n.d."]),
    turn=st.booleans(),
)
def test_any_dialect_gives_back_the_ids_and_values(
    study, genes, separator, decimal, quoting, ending, encoding, missing, turn
):
    rows = [["gene", "a", "b", "c", "d"], ["anchor", "1", "2", "0.5".replace(".", decimal), "3"]]
    rows += [[g, *(repr(v).replace(".", decimal) for v in vs), missing] for g, vs in genes.items()]
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending)
    writer.writerows(zip(*rows, strict=True) if turn else rows)
    study.write("table", text.getvalue().encode(encoding))
    study.sheet({"a": 1, "b": 2, "c": 3, "d": 4})
    read = study.checked()
    found = {
        g: row[np.isfinite(row)].tolist() for g, row in zip(read.genes, read.values, strict=True)
    }
    assert found == genes | {"anchor": [1, 2, 0.5, 3]}


@PROPERTY
@given(
    saving=st.sampled_from(sorted(SAVINGS)),
    start=st.floats(0, 1),
    length=st.integers(0, 30),
    patch=st.binary(max_size=4) | st.sampled_from([b"\t", b"\n", b'"', b"#", b","]),
)
def test_a_damaged_table_is_read_or_refused_but_never_crashes(study, saving, start, length, patch):
    data = SAVINGS[saving] if isinstance(SAVINGS[saving], bytes) else SAVINGS[saving].encode()
    cut = int(start * len(data))
    study.write("table", data[:cut] + patch + data[cut + length :])
    study.sheet({"a": 1, "b": 2, "c": 3})
    try:
        assert len(study.profiles()) >= 3
    except InputError as error:
        assert "table" in str(error)
