import random
import re
import subprocess
import sys

import pytest

from coexscale.errors import InputError
from coexscale.inputs.folders import folder_names
from coexscale.inputs.formats.times import parse_time
from coexscale.inputs.samples.sheet import read_sheet
from coexscale.text.notes import sentence


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("30 min", 30),
        ("2h", 120),
        ("1 d", 1440),
        ("1,5 Hours", 90),
        ("0.1 h", 6),
        ("1h30", 90),
        ("1 h 30 min", 90),
        ("01:30:00", 90),
        ("day 3", 4320),
        ("90 s", 1.5),
        ("−10 min", -10),
        ("T30'", 30),
    ],
)
def test_times_with_units_become_minutes(text, minutes):
    assert parse_time(text) == (minutes, True)


@pytest.mark.parametrize("text", ["1:30", "1,440", "early", "5 mM", "nan", "inf", "10-20", ""])
def test_unclear_times_are_refused(text):
    with pytest.raises(ValueError, match=r"(?i)write"):
        parse_time(text)


def test_a_sheet_as_a_spreadsheet_saves_it(study):
    text = "Plan\r\n\r\n Time (h) ;Stress;File name;Sample;who\r\n"
    text += "".join(f"{t};choc é;t.csv;s{t};me\r\n" for t in ("0", "0,5", "2")) + ";;;;\r\n"
    study.write("samples.tsv", text.encode("cp1252"))
    samples = read_sheet(study.settings()).conditions["choc é"]
    assert [(s.column, s.time.value) for s in samples] == [("s0", 0), ("s0,5", 30), ("s2", 120)]


def test_skipped_rows_and_conditions_that_look_alike_are_noted(study):
    rows = [f"{name},t,{name}{time},{time}\n" for name in ("wt", "WT") for time in range(3)]
    study.write("samples.tsv", "condition,file,column,time\n#wt,t,x,9\n" + "".join(rows))
    skipped, alike = map(sentence, read_sheet(study.settings()).notes)
    assert skipped.endswith("line 2 starts with # and was skipped.")
    assert alike.startswith("`WT`, `wt` are separate conditions.")


def test_all_faulty_rows_are_reported_together(study):
    rows = "c,t,a,,\nc,t,b,,\nc,t,c,soon,\n,t,d,5,\nc,t,e,5,first\n"
    study.write("samples.tsv", "condition,file,column,time,position\n" + rows)
    with pytest.raises(InputError) as caught:
        read_sheet(study.settings())
    places = [re.search(r"lines? ([\d, ]+):", problem)[1] for problem in caught.value.problems]
    assert places == ["2, 3", "4", "5", "6"]


@pytest.mark.parametrize(
    ("times", "limits", "message"),
    [
        (["0", "30", "1 h"], {}, "30 has no unit"),
        (["0", "60 min", "1 h"], {}, "has 2 distinct times"),
        (["0", "30", "1.440"], {}, "decimals or thousands"),
        (["0", "1", "2"], {"samples": 2}, r"limits.samples.*of memory"),
        (["0", "1", "2", "3"], {"times": 3}, r"limits.times.*of memory"),
    ],
)
def test_unusable_designs(study, times, limits, message):
    study.sheet(dict(enumerate(times)))
    with pytest.raises(InputError, match=message):
        read_sheet(study.settings(limits=limits))


def test_planning_imports_nothing_slow(small):
    code = (
        "import sys; from coexscale.inputs.plan import InputPlan;"
        f"InputPlan({small.settings()!r});"
        "print(sorted({'numpy', 'pandas', 'pyarrow', 'pooch'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_folders_are_readable():
    names = ["HS25-37", "heat shock", "37 °C/é", "Δhog1", "a b", "a_b"]
    folders = {name: folder for folder, name in folder_names(names).items()}
    assert re.fullmatch("a_b-[0-9a-f]{8}", folders.pop("a b"))
    assert list(folders.values()) == ["37_C_e", "HS25-37", "a_b", "heat_shock", "deltahog1"]


def test_folders_are_safe_and_distinct():
    draw = random.Random(0)
    alphabets = ["aA_ ./", *([*map(chr, range(end))] for end in (0x80, 0x500, 0xD800))]
    lengths = [1, 2, 3, 4, 9] * 100
    names = {"".join(draw.choices(letters, k=k)) for letters in alphabets for k in lengths}
    names |= {"x" * 300, "x" * 301, "🧬"}
    folders = folder_names(names)
    assert list(folders.values()) == sorted(names)
    assert len({folder.lower() for folder in folders}) == len(names)
    assert all(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,70}", folder) for folder in folders)
