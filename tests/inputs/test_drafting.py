import pytest
import yaml

from coexscale.cli import main
from coexscale.errors import InputError

VALUES = "x,0.5,-1,2\ny,1,0.5,-2\nz,-1,2,0.5\n"


def init(study, *arguments):
    return main(["init", *map(str, arguments), "--folder", str(study.folder)])


def drafted(study):
    config = yaml.safe_load((study.folder / "config.yaml").read_text())
    return study.read(**config | {"samples": str(study.folder / config["samples"])})


def test_a_draft_runs_as_it_is_and_is_not_overwritten(study, capsys):
    table = study.write('my "data" é.csv', "id,0h,1h,4h\n" + VALUES)
    assert init(study, table) == 0
    assert "values: log_ratio, since" in capsys.readouterr().out
    assert drafted(study).samples["time"].tolist() == [0, 60, 240]
    study.write("samples.tsv", "edited")
    assert init(study, table) == 1
    assert (study.folder / "samples.tsv").read_text() == "edited"
    assert init(study, table, "--force") == 0


def test_a_table_named_like_the_sheet_sends_the_draft_elsewhere(study, capsys):
    table = study.write("samples.tsv", "id,0h,1h,4h\n" + VALUES)
    assert init(study, table, "--force") == 1
    assert capsys.readouterr().err.endswith(f"--folder {study.folder}/draft\n")
    (study.folder / "draft").mkdir()
    assert init(study, table) == 1
    assert capsys.readouterr().err.endswith("/draft --force\n")


def test_unknown_times_are_asked_for(study, capsys):
    init(study, study.write("t.csv", "id,early,middle,late\n" + VALUES))
    assert "What are the times of 3 samples" in capsys.readouterr().out
    with pytest.raises(InputError, match="lines 2, 3, 4: nothing under `time`"):
        drafted(study)


def test_a_table_of_samples_gives_times_and_conditions(study):
    header = "id," + ",".join(f"S{n}" for n in range(12)) + "\n"
    table = study.write("t.csv", header + "".join(f"{g}{',0.5,-1,2' * 4}\n" for g in "xyz"))
    rows = [f"S{n},{'ab'[n // 6]},{n % 3},{n // 3 % 2}\n" for n in range(12)]
    assert init(study, table, study.write("d.csv", "name,strain,hours,rep\n" + "".join(rows))) == 0
    samples = drafted(study).samples.set_index("column")
    assert samples.loc["S11", ["condition", "time", "replicate"]].tolist() == ["b", 120, 0]


@pytest.mark.parametrize(
    "text",
    [
        "time (h),w,x,y,z\n0,1,0.5,-1,2\n1,-1,2,3,1\n4,2,1,0.5,0\n",
        "sample,hour,x,y,z\na,0,0.5,-1,2\nb,1,2,3,1\nc,4,1,0.5,0\n",
        '!Sample_geo_accession\t"A"\t"B"\t"C"\n'
        '!Sample_characteristics_ch1\t"time: 0h"\t"time: 1 h"\t"time: 4 hours"\n'
        "!series_matrix_table_begin\nID_REF\tA\tB\tC\n"
        + VALUES.replace(",", "\t")
        + "!series_matrix_table_end\n",
    ],
)
def test_times_outside_the_headings(study, text):
    assert init(study, study.write("t.txt", text)) == 0
    assert drafted(study).samples["time"].tolist() == [0, 60, 240]


def test_tables_with_the_same_headings_become_separate_conditions(study):
    init(study, *(study.write(f"{name}.csv", "id,0,5,9\n" + VALUES) for name in ("hot", "cold")))
    assert drafted(study).conditions["condition"].tolist() == ["cold", "hot"]


@pytest.mark.parametrize(
    ("file", "kind", "n_conditions", "n_samples", "n_genes"),
    [
        ("mfuzz_cdc28_time_row.txt", "log_ratio", 1, 17, 2951),
        ("mfuzz_cdc28_name_column.txt", "log_ratio", 1, 17, 2951),
        ("clust_yeast_replicates.txt", "intensity", 1, 12, 4456 - 35),
        ("fission_counts.csv.gz", "counts", 2, 36, 6011),
        ("GDS5652.soft", "log_ratio", 1, 6, 4100),
        ("grnmap_cold_shock.xlsx", "log_ratio", 5, 61, 21),
        ("gasch_heat_shock_missing_values.tsv", "log_ratio", 1, 8, 6152),
    ],
)
def test_real_files_need_no_edits(study, real_data, file, kind, n_conditions, n_samples, n_genes):
    assert init(study, real_data / "user_files" / file) == 0
    assert f"values: {kind}\n" in (study.folder / "config.yaml").read_text()
    prepared = drafted(study)
    assert (len(prepared.conditions), len(prepared.samples)) == (n_conditions, n_samples)
    assert prepared.expression["gene"].nunique() + len(prepared.excluded) == n_genes


@pytest.mark.parametrize(
    ("file", "n_samples"), [("idrem_mouse_stages.txt", 10), ("GSE285754_series_matrix.txt.gz", 18)]
)
def test_real_files_without_times_ask_for_them(study, real_data, capsys, file, n_samples):
    assert init(study, real_data / "user_files" / file) == 0
    assert f"times of {n_samples} samples" in capsys.readouterr().out


def test_a_shared_control_starts_every_condition(study):
    rows = "x,0,1,2,-1,2\ny,0,-1,1,2,0.5\nz,0,2,-1,1,3\n"
    init(study, study.write("t.csv", "id,mock_0h,hot_1h,hot_3h,cold_1h,cold_3h\n" + rows))
    columns = drafted(study).samples.groupby("condition")["column"].agg(" ".join).to_dict()
    assert columns == {"cold": "mock_0h cold_1h cold_3h", "hot": "mock_0h hot_1h hot_3h"}


def test_the_annotation_columns_of_featurecounts_are_not_samples(study):
    header = "Geneid Chr Start End Strand Length bam/t0.bam bam/t15.bam bam/t60.bam"
    rows = [f"g{n} I;I {n}0 {n}90 + 80 {n}5 {50 - n} {n * n}" for n in range(1, 6)]
    table = "# Program:featureCounts v2\n" + "\n".join([header, *rows]).replace(" ", "\t")
    assert init(study, study.write("counts.txt", table)) == 0
    assert drafted(study).samples["time"].tolist() == [0, 15, 60]
