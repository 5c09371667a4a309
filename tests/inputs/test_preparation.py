import numpy as np
import pandas as pd
import pytest

from coexscale.errors import InputError
from prepared import prepare_frame

KINDS = ("log_ratio", "log_intensity", "intensity", "counts")
TIMES = [0, 0, 0, 10, 10, 10, 30, 30, 30]


def simulated(kind, times=TIMES, n_genes=200):
    random = np.random.default_rng(0)
    change = random.normal(size=(n_genes, 1)) * np.log1p(times) / 2
    change += random.normal(0, 0.1, change.shape)
    level = random.normal(8, 2, (n_genes, 1)) + change
    values = {
        "log_ratio": change,
        "log_intensity": level,
        "intensity": 2**level,
        "counts": random.poisson(2**level),
    }[kind]
    names = [f"s{i}" for i in range(len(times))]
    return pd.DataFrame(values, [f"g{i}" for i in range(n_genes)], names)


def wide(prepared):
    return prepared.expression.pivot(index="gene", columns=["time", "replicate"], values="value")


def warnings(prepared):
    return prepared.notes.query("level == 'warning'")["message"].tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_shuffles_change_no_bit(study, kind):
    table = simulated(kind).astype(float).rename(index={"g1": "g0", "g2": "g0", "g3": "g0"})
    table.iloc[7, 4] = np.nan
    results = []
    for seed in range(3):
        shuffled = table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
        study.write("table", shuffled.to_csv())
        study.sheet(pd.Series(TIMES, table.columns).sample(frac=1, random_state=seed + 9))
        results.append(study.read(values=kind).expression)
    results.append(prepare_frame(table, TIMES, kind).expression.assign(condition="c"))
    for result in results[1:]:
        pd.testing.assert_frame_equal(result, results[0], check_exact=True)
    assert len(results[0]) == 197 * 9 - 1


@pytest.mark.parametrize("kind", KINDS[1:])
def test_every_kind_recovers_the_simulated_change(kind):
    truth = simulated("log_ratio").sort_index().iloc[:, -3:].mean(axis=1)
    by_time = wide(prepare_frame(simulated(kind), TIMES, kind))
    assert np.abs(by_time[0].mean(axis=1)).max() < 1e-12
    assert np.median(np.abs(by_time[30].mean(axis=1) - truth)) < 0.15


@pytest.mark.parametrize(("scale", "is_missing"), [(1e-2, False), (1e5, True)])
def test_one_zero_changes_no_other_intensity(scale, is_missing):
    table = simulated("intensity") * scale
    before = wide(prepare_frame(table, TIMES, "intensity"))
    table.loc["g7", "s4"] = 0
    after = wide(prepare_frame(table, TIMES, "intensity"))
    pd.testing.assert_frame_equal(after.drop("g7"), before.drop("g7"))
    assert np.isnan(after.loc["g7", (10, 1)]) == is_missing


def test_genes_with_a_handful_of_reads_are_left_out():
    table = simulated("counts")
    table.loc["g7"] = [0, 1, 0, 3, 2, 0, 9, 4, 6]
    assert dict(prepare_frame(table, TIMES, "counts").excluded.to_numpy())["g7"] == "too few reads"
    assert "g7" in wide(prepare_frame(table, TIMES, "counts", filter={"min_count": 0})).index


@pytest.mark.parametrize(
    ("true", "claimed"),
    [(a, b) for a in KINDS for b in KINDS if a != b and {a, b} != {"counts", "intensity"}],
)
def test_a_wrong_kind_names_the_right_one(true, claimed):
    could_be = [
        ("log_ratio", "log_intensity"),
        ("log_intensity", "counts"),
        ("log_intensity", "intensity"),
    ]
    if (true, claimed) in could_be:
        notes = prepare_frame(simulated(true), TIMES, claimed).notes
        assert f"`{true}` may fit better" in " ".join(notes.query("level == 'warning'")["message"])
    else:
        with pytest.raises(InputError, match=f"Set `values: {true}`"):
            prepare_frame(simulated(true), TIMES, claimed)


@pytest.mark.parametrize(
    ("kind", "start", "implied"),
    [("log_ratio", 5, True), ("log_ratio", 0, False), ("counts", 5, False)],
)
def test_only_log_ratios_imply_a_zero(kind, start, implied):
    prepared = prepare_frame(simulated(kind, [0, 1, 2]), [start, 10, 20], kind)
    assert prepared.conditions["implied_zero"].tolist() == [implied]


@pytest.mark.parametrize(("kind", "merged"), [("log_ratio", [2, 4, 8]), ("counts", [4, 8, 16])])
def test_repeated_ids_are_merged_and_reported(kind, merged):
    others = [[5, 1, 2], [1, 7, 2]]
    repeated = pd.DataFrame([[1, 3, 7], [3, 5, 9], *others], ["x", "x", "y", "1-Mar"])
    prepared = prepare_frame(repeated, [0, 1, 2], kind, filter={"min_count": 0})
    expected = prepare_frame(
        pd.DataFrame([merged, *others], ["x", "y", "1-Mar"]),
        [0, 1, 2],
        kind,
        filter={"min_count": 0},
    )
    assert prepared.expression.equals(expected.expression)
    assert any("repeated id" in warning and "`x`" in warning for warning in warnings(prepared))
    assert any("dates" in warning and "`1-Mar`" in warning for warning in warnings(prepared))


def test_every_gene_is_kept_or_listed_with_its_reason(study):
    both = "id,a,b,c,d\nok,1,2,3,4\ngap,1,,3,4\nflat,1,1,1,1\n"
    study.write("one", both + "half,1,1,1,1\nlone,1,2,3,4\nfew,1,,,2\nlate,,1,2,3\n#old,1,2,3,4\n")
    study.write("two", both + "half,1,2,3,4\nfew,1,2,3,4\nlate,1,2,3,4\n__no_feature,1,2,3,4\n")
    rows = [f"{name},{name},{c},{t}\n" for name in ("one", "two") for t, c in enumerate("abcd")]
    study.write("samples.tsv", "condition,file,column,time\n" + "".join(rows))
    prepared = study.read(values="log_intensity")
    assert set(prepared.expression["gene"]) == {"ok", "gap", "half"}
    assert dict(prepared.excluded.to_numpy()) == {
        "#old": "commented out",
        "__no_feature": "a summary row",
        "few": "observed at too few times: one",
        "flat": "constant in every condition",
        "late": "without a value at the baseline time: one",
        "lone": "absent from a condition: two",
    }


def test_one_file_per_sample(study):
    for time, counts in enumerate(
        ["x\t10\ny\t20\nz\t40\n", "z\t9\nx\t30\ny\t20\n", "y\t25\nx\t5\nz\t80\n"]
    ):
        study.write(f"{time}.txt", counts)
    rows = "".join(f"c,{time}.txt,1,{time}\n" for time in range(3))
    study.write("samples.tsv", "condition,file,position,time\n" + rows)
    assert study.profiles(values="intensity")["x"] == pytest.approx([0, np.log2(3), -1])


@pytest.mark.parametrize("times", [TIMES, [5, 10, 15, 20, 25, 30]])
def test_an_odd_sample_gets_a_warning_and_a_sound_one_none(times):
    table = simulated("log_ratio", times)
    assert not warnings(prepare_frame(table, times))
    table["s4"] = table["s4"].to_numpy()[::-1]
    (warning,) = warnings(prepare_frame(table, times))
    assert "`s4`" in warning


def test_a_sharp_peak_is_not_odd_but_a_copy_is():
    times = [5, 10, 15, 20, 25]
    table = simulated("log_ratio", times)
    table["s2"] *= 5
    assert not warnings(prepare_frame(table, times))
    table["s4"] = table["s0"]
    assert any("same values" in warning for warning in warnings(prepare_frame(table, times)))


def test_a_frame_takes_times_from_its_columns():
    table = simulated("log_ratio", [0, 1, 1, 2]).set_axis(
        ["t0", "30min_a", "30min_b", "2h"], axis=1
    )
    prepared = prepare_frame(table, None, "log_ratio")
    assert wide(prepared).columns.tolist() == [(0, 0), (30, 0), (30, 1), (120, 0)]
    assert prepared.conditions["time_unit"].tolist() == ["min"]


@pytest.mark.parametrize(
    ("table", "times", "message"),
    [
        (simulated("log_ratio"), None, "do not tell their times"),
        (pd.DataFrame(np.eye(3)), None, "do not tell their times"),
        (simulated("log_ratio"), [1, 2, 3], "3 times for 9 columns"),
        (simulated("log_ratio").reset_index(), [0, *TIMES], "10 times for 9 columns.* but `index`"),
        (simulated("log_ratio").iloc[:2], TIMES, "Only 2 genes"),
        (simulated("log_ratio"), [np.nan, *TIMES[1:]], "item 1: nothing under `time`"),
        (simulated("log_ratio"), ["soon", *TIMES[1:]], "`soon` is not a time"),
        (simulated("log_ratio"), [0] * 4 + [1] * 5, "2 distinct times and needs 3"),
        (pd.DataFrame(), [], "a row for each gene"),
    ],
)
def test_unusable_frames(table, times, message):
    with pytest.raises(InputError, match=message):
        prepare_frame(table, times, "log_ratio")
