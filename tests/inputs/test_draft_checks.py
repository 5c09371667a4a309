"""Headings propose and the values decide, and every guess of `init` has a way out."""

import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import layouts
from coexscale.errors import InputError
from layouts import COUNTS, DESIGN, GENES, coldata, described, names, save, tidy, wide

FULL = {0: 3, 2: 3, 6: 3, 24: 3}
BOTH = {"mock": FULL, "virus": FULL}
RANDOM = np.random.default_rng


design = partial(layouts.design, per=60)


def levels(headings):
    values = RANDOM(0).normal(8, 2, (60, 1)) + RANDOM(1).normal(0, 0.3, (60, len(headings)))
    return save(pd.DataFrame(values, pd.Index(GENES, name="gene"), headings), "t.csv")


def commands(printed):
    lines = [line.strip() for line in printed.splitlines()]
    return [shlex.split(line)[2:] for line in lines if line.startswith("coexscale init ")]


def test_p_values_under_any_name_are_no_samples(drafts):
    table = pd.DataFrame(index=pd.Index(GENES, name="compound"))
    for time in (0, 5, 20, 60):
        table[f"{time}min_q"] = RANDOM(time).beta(0.5, 1, 60)
        table[f"{time}min_est"] = RANDOM(time).normal(size=60)
    draft = drafts.init(save(table, "t.csv"))
    assert (design(draft, per=1), draft.config["values"]) == (
        {"est": {0: 1, 5: 1, 20: 1, 60: 1}},
        "log_ratio",
    )
    assert "`60min_q`" in draft.printed
    assert "p-values" in drafts.init(save(table.filter(like="_q"), "t.csv")).printed


def test_fractions_that_share_their_levels_are_samples(drafts):
    methylated = 1 / (1 + 2 ** (9 - wide(kind="log_intensity")))
    draft = drafts.init(save(methylated.assign(depth=range(60)), "t.csv"), "--values", "intensity")
    assert design(draft) == BOTH


def test_annotations_are_left_out_whatever_their_headings(drafts):
    table = wide().assign(
        RI=RANDOM(0).uniform(500, 5000, 60), X=RANDOM(1).permutation(COUNTS[:, 0])
    )
    table = table.join((wide() / 1.37).add_suffix("_adjusted")).assign(family="a kinase")
    draft = drafts.init(save(table, "t.csv"))
    assert design(draft) == BOTH and not draft.questions
    assert "columns not used as samples: `RI`, `X`, `mock_0h_1_adjusted`" in draft.printed


def test_a_failed_library_stays_for_the_run_to_judge(drafts):
    table = wide().assign(virus_6h_2=RANDOM(0).poisson(3, 60))
    assert design(drafts.init(save(table, "t.csv"))) == BOTH


def test_a_condition_with_levels_of_its_own_stays(drafts):
    table = wide()
    table.iloc[:, 12:] = RANDOM(0).permutation(COUNTS[:, 12:])
    assert design(drafts.init(save(table, "t.csv"))) == BOTH


def test_flags_say_which_columns_are_samples(drafts):
    save(wide().assign(extra=COUNTS[:, 3]), "t.csv")
    asked = drafts.init("t.csv")
    assert asked.questions == ["  --time extra=0", "  --not-samples extra"]
    assert design(drafts.init(*commands(asked.printed)[1])) == BOTH
    assert design(drafts.init("t.csv", "--samples", "virus_*")) == {"virus": FULL}
    assert design(drafts.init("t.csv", "--not-samples", "*_3,extra"))["mock"][2] == 2


@pytest.mark.parametrize(
    ("headings", "times"),
    [
        ("CT1.2 CT1.4 CT5.1 CT5.2 CT9.1 CT9.4 CT13.2", {1: 2, 5: 2, 9: 2, 13: 1}),
        ("1.0h 2.0h 1.3h 2.3h 1.9h 2.9h", {0: 2, 180: 2, 540: 2}),
        ("0.0h 0.5h 1.0h 1.5h 2.0h 2.5h", dict.fromkeys(range(0, 180, 30), 1)),
        ("r1-0h r2-0h r1-1h r2-1h r1-4h r2-4h", {0: 2, 60: 2, 240: 2}),
        ("D1_T0 D2_T0 D3_T0 D1_T5 D2_T5 D3_T5 D1_T9 D2_T9 D3_T9", {0: 3, 5: 3, 9: 3}),
        (" ".join(f"x_{t}_{r}" for t in (0, 4, 18) for r in "ABCD"), {0: 4, 4: 4, 18: 4}),
    ],
)
def test_a_part_has_one_role_in_all_headings(drafts, headings, times):
    assert [*design(drafts.init(levels(headings.split())), per=1).values()] == [times]


def test_bare_times_beside_a_numeric_annotation_are_the_header(drafts):
    table = pd.read_csv(levels(["60", "0", "15"]), index_col=0).assign(bp=range(900, 960))
    assert design(drafts.init(save(table.rename_axis("mirna"), "t.csv")), per=1) == {
        "t": {0: 1, 15: 1, 60: 1}
    }


def test_a_date_in_the_headings_is_one_part(drafts):
    headings = [f"{r % 2 + 3}-{r % 2 * 9 + 2}-22_{t}h_{r}" for t in FULL for r in range(1, 5)]
    assert [*design(drafts.init(levels(headings))).values()] == [dict.fromkeys(FULL, 4)]


def test_two_numbers_that_could_be_the_time_are_both_shown(drafts):
    asked = drafts.init(levels([f"x_{d}_{t}_{r}" for d in (0, 5, 50) for t in FULL for r in "ab"]))
    assert "if they are 0, 5, 50" in asked.printed and "if they are 0, 2, 6, 24" in asked.printed
    draft = drafts.init("t.csv", "--pattern", "x_{condition}_{time}_{replicate}")
    assert design(draft, per=1) == {dose: dict.fromkeys(FULL, 2) for dose in ("0", "5", "50")}


def test_numbers_that_explain_nothing_count_replicates(drafts):
    headings = names("{c}_{t}_{r}")
    headings = [name[:-1] + "135"[int(name[-1]) - 1] for name in headings]
    assert design(drafts.init(save(wide().set_axis(headings, axis=1), "t.csv")), per=1) == BOTH


def test_a_dose_after_the_time_is_no_replicate(drafts):
    for marks in ([""], ["_rep1", "_rep2"]):
        headings = [f"{t}h_{dose}{mark}" for t in FULL for dose in (0, 10, 100) for mark in marks]
        asked = drafts.init(levels(headings))
        assert len(design(drafts.init(*commands(asked.printed)[0]))) == 3


def test_two_spellings_are_not_one_time_in_silence(drafts):
    asked = drafts.init(levels(["0h", "05h", "1h", "5h"]))
    assert [design(drafts.init(*command)) for command in commands(asked.printed)] == [
        {"t": {0: 1, 0.5: 1, 1: 1, 5: 1}},
        {"t": {0: 1, 1: 1, 5: 2}},
    ]
    assert (
        "`24h`, `1d` are taken for one time"
        in drafts.init(levels(["0h", "24h", "1d", "2d"])).printed
    )
    assert "`m` is read as minutes" in drafts.init(levels(["3m", "6m", "12m"])).printed


def test_a_table_of_samples_says_what_the_numbers_in_headings_are(drafts):
    about = described(sample="{c}_{t}_{r}", ng_per_ml="{t}")
    draft = drafts.init(save(wide("{c}_{t}_{r}"), "t.csv"), save(about, "coldata.csv"))
    assert "What are the times" in draft.printed


@pytest.mark.parametrize("pattern", ["{time}h.{condition}.{donor}", "{time}.{condition}.{donor}"])
def test_a_pattern_reads_headings_and_file_names(drafts, pattern):
    table = wide("{t}h.{c}.{r}")
    files = [save(table[[name]].set_axis(["n"], axis=1), f"{name}.tsv") for name in table]
    for tables in ([save(table, "t.csv")], files):
        draft = drafts.init(*tables, "--pattern", pattern)
        assert (design(draft), draft.config["covariates"]) == (BOTH, ["donor"])
    refusal = drafts.refusal("t.csv", "--pattern", "{time}-{condition}")
    assert design(drafts.init(*commands(refusal)[0])) == BOTH


def test_series_with_one_response_may_be_donors_and_those_that_part_are_not(drafts):
    steps = np.log1p(DESIGN.t.values[::3]) * RANDOM(0).normal(size=(60, 1))
    headings = [f"{who}_{t}h" for who in ("Ida", "Max") for t in FULL]
    table = pd.read_csv(levels(headings), index_col=0)
    asked = drafts.init(save(table + steps, "t.csv"))
    assert asked.questions == ["  --condition words", "  --covariate words"]
    assert len(design(drafts.init(save(table + steps * np.repeat([1, -1], 4), "t.csv")))) == 2


@pytest.mark.parametrize(
    ("first", "second", "control"),
    [("NT-4", "NGF", None), ("CTL", "Th1", None), ("Con_A", "PMA", None), ("ctl", "EGF", "ctl")],
)
def test_a_name_that_can_mean_something_else_makes_no_control(drafts, first, second, control):
    levels([f"{name}_{t}h_{r}" for name in (first, second) for t in FULL for r in (1, 2)])
    assert drafts.init("t.csv").config.get("control") == control
    assert drafts.init("t.csv", "--control", second).config["control"] == second
    assert "control" not in drafts.init("t.csv", "--control", "none").config
    assert len(commands(drafts.refusal("t.csv", "--control", "nobody"))) == 2


@pytest.mark.parametrize(
    "pair", [("KO", "WT"), ("WT", "KO"), ("HeLa", "Jurkat"), ("control", "mut")]
)
def test_a_time_0_is_shared_between_kinds_of_cells_only_if_the_user_says_so(drafts, pair):
    levels([f"{n}_{t}h_{r}" for n in pair for t in FULL for r in (1, 2) if t or n == pair[0]])
    assert 0 not in design(drafts.init("t.csv"))[pair[1]]
    assert 0 in design(drafts.init("t.csv", "--start", pair[0]))[pair[1]]


def test_measurements_of_the_samples_are_adjusted_for_as_lines(drafts):
    files = save(wide("S{n}"), "t.csv"), coldata(RIN="7.{n}1", age="{r}{n}")
    config = drafts.init(*files, "--covariate", "RIN,age").config
    assert (config["covariates"], config["numeric_covariates"]) == (["RIN"], ["age"])


@pytest.mark.parametrize("blank", ["N/A", "n.a.", "#N/A", "?"])
def test_any_spelling_of_a_missing_donor_stops_the_run(drafts, blank):
    draft = drafts.init(save(wide("S{n}"), "t.csv"), coldata(donor="D{r}"))
    Path("samples.tsv").write_text(Path("samples.tsv").read_text().replace("D2", blank, 1))
    with pytest.raises(InputError, match="nothing under the covariate `donor` on line 3"):
        draft.study()


def test_a_long_table_is_read_by_what_is_constant_and_what_crosses(drafts):
    rows = tidy(gene="mir", value="y", core="L{n}", group="{c}", time="{t}h")
    assert design(drafts.init(save(rows, "t.csv"))) == BOTH
    rows = tidy(group="{c}", chase="{t}", rep="{r}")
    asked = drafts.init(save(rows, "t.csv"))
    assert "  --time chase" in asked.questions
    assert design(drafts.init("t.csv", "--time", "chase"), per=1) == BOTH


def test_a_long_table_with_two_kinds_of_values_is_refused_with_a_command_for_each(drafts):
    rows = tidy(value="raw", sample="{c}_{t}h_{r}")
    refusal = drafts.refusal(save(rows.assign(smoothed=rows["raw"] * 1.13), "t.csv"))
    drafted = [drafts.init(*command).config["values"] for command in commands(refusal)[:2]]
    assert drafted == ["counts", "intensity"]
    assert drafts.init("t.csv", "--long-values", "raw").study().values.shape == (60, 24)


def test_a_row_for_each_gene_and_condition_with_a_column_for_each_time(drafts):
    blocks = [wide("{t}h_{r}").loc[:, (DESIGN.c == c).values].assign(treatment=c) for c in BOTH]
    assert design(drafts.init(save(pd.concat(blocks), "t.csv"))) == BOTH


def test_rows_without_a_name_are_no_gene(drafts):
    ids = pd.Index(["NA"] * 7 + ["unknown"] * 2 + ["twice"] * 2 + GENES[11:], name="gene")
    draft = drafts.init(save(wide().set_axis(ids), "t.csv"))
    assert draft.study().genes.tolist() == [*GENES[11:], "twice"]
    assert "9 rows with `NA`, `unknown` for an id" in draft.printed and "`twice`" in draft.printed


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gb18030", "正常 高温"),
        ("cp949", "대조 가뭄"),
        ("cp1251", "контроль засуха"),
        ("cp932", "対照 乾燥"),
    ],
)
def test_names_in_a_code_page_are_read_rightly_or_asked_about(drafts, encoding, words):
    about = described(sample="S{n}", treatment="{c}", time="{t}")
    about["treatment"] = np.repeat(words.split(), 12)
    about.to_csv("coldata.csv", index=False, encoding=encoding)
    draft = drafts.init(save(wide("S{n}"), "t.csv"), "coldata.csv")
    if draft.questions:
        assert f"  --encoding {encoding}" in draft.questions
        draft = drafts.init("t.csv", "coldata.csv", "--encoding", encoding)
    assert set(design(draft)) == set(words.split())


def test_the_run_reads_a_table_in_the_stated_encoding(drafts):
    wide("{c}_{t}h_{r}").add_prefix("雄").to_csv("t.csv", encoding="big5")
    assert set(design(drafts.init("t.csv", "--encoding", "big5"))) == {"雄mock", "雄virus"}
    assert "cannot be read as `klingon`" in drafts.refusal("t.csv", "--encoding", "klingon")


def test_stated_values_are_obeyed_where_they_are_possible(drafts):
    draft = drafts.init(save(wide(kind="log_intensity"), "t.csv"), "--values", "intensity")
    assert draft.study().kind == "intensity" and "`log_intensity` may fit better" in draft.printed


def test_a_reader_that_leaves_early_is_no_error(drafts):
    command = [sys.executable, "-m", "coexscale", "init", save(wide(), "t.csv")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert Path("samples.tsv").exists()


def test_sites_that_different_proteins_share_are_no_ids(drafts):
    table = wide().reset_index().rename(columns={"gene": "peptide"})
    table.insert(0, "site", [f"S{n % 40}" for n in range(60)])
    refusal = drafts.refusal(save(table.assign(**{"Gene names": [*"ABC"] * 20}), "t.csv"))
    assert len(drafts.init(*commands(refusal)[0]).study().genes) == 60


def test_samples_in_rows_are_noticed_or_can_be_stated(drafts):
    repeated = save(wide("{t}").T.iloc[:, :30], "t.csv", index=True)
    assert design(drafts.init(repeated), per=1) == {"t": dict.fromkeys(FULL, 6)}
    asked = drafts.init(save(wide("x{n}y").T, "t.csv", index=True))
    assert "  --samples rows" in asked.questions
    draft = drafts.init("t.csv", "--samples", "rows", "--time", ",".join(names("{t}")))
    assert draft.study().genes.tolist() == GENES


def test_time_points_that_are_only_counted_are_asked_about(drafts):
    about = described(sample="S{n}").assign(timepoint=[f"TP{n // 6 + 1}" for n in range(24)])
    asked = drafts.init(save(wide("S{n}"), "t.csv"), save(about, "coldata.csv"))
    assert "  --time timepoint" in asked.questions
    draft = drafts.init("t.csv", "coldata.csv", "--time", "TP1=0,TP2=1h,TP3=3h,TP4=9h")
    assert design(draft) == {"t": {0: 6, 1: 6, 3: 6, 9: 6}}


def test_strains_within_genotypes_may_be_their_replicates(drafts):
    about = described(sample="S{n}", genotype="{c}", strain="{c}{r}", time="{t}h")
    asked = drafts.init(save(wide("S{n}"), "t.csv"), save(about, "coldata.csv"))
    assert "  --covariate strain" in asked.questions


def test_a_column_called_technical_is_never_passed_over_in_silence(drafts):
    files = save(wide("S{n}"), "t.csv"), coldata(tech_rep="{r}", bio_rep="{c}{r}")
    assert "may mark technical replicates" in drafts.init(*files).printed


@pytest.mark.parametrize(
    ("suffix", "n_genes"), [("_SEM", 60), ("_std", 60), ("_SD", 12), ("_FC", 12)]
)
def test_the_spread_of_replicates_is_no_condition(drafts, suffix, n_genes):
    table = wide(kind="intensity")[:n_genes]
    spreads = table.T.groupby(names("{c}_{t}h" + suffix)).std().T
    assert design(drafts.init(save(table.join(spreads), "t.csv"))) == BOTH


def test_counts_stay_whatever_their_depth_and_a_few_shared_reads(drafts):
    table = wide().astype(float)
    table.iloc[:, :12] //= 60
    table.iloc[0, 12:] += 0.5
    assert design(drafts.init(save(table, "t.csv"))) == BOTH


def test_flags_choose_among_several_tables_and_say_if_they_fit_nothing(drafts):
    files = [save(wide().filter(like=name), f"{name}.csv") for name in BOTH]
    for flags in (
        ["--samples", "virus_*"],
        ["--not-samples", "mock.csv"],
        ["--not-samples", "mock*"],
    ):
        assert design(drafts.init(*files, *flags)) == {"virus": FULL}
    assert "so it did nothing" in drafts.init(*files, "--not-samples", "moc").printed


def test_a_long_table_may_have_a_column_for_each_condition(drafts):
    rows = tidy(time="{t}h", rep="{r}")
    rows = rows[:720].assign(virus_expr=rows["count"][720:].to_numpy())
    refusal = drafts.refusal(save(rows.rename(columns={"count": "mock_expr"}), "t.csv"))
    assert design(drafts.init(*commands(refusal)[-1])) == {"mock_expr": FULL, "virus_expr": FULL}


def test_doses_in_a_table_of_cycles_are_no_replicate_wells(drafts):
    rows = tidy("ct", value="Ct", time="{t}h", rep="{r}").assign(conc=np.repeat([0, 5], 720))
    assert "  --condition conc" in drafts.init(save(rows, "t.csv")).questions


def test_a_wild_type_with_only_a_time_0_is_not_merged_with_the_mutant(drafts):
    levels([f"{'KO' if t else 'WT'}_{t}h_{r}" for t in FULL for r in (1, 2, 3)])
    assert design(drafts.init("t.csv")) == {"KO": {2: 3, 6: 3, 24: 3}}
    assert design(drafts.init("t.csv", "--start", "WT")) == {"KO": FULL}
