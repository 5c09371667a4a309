import pytest

from coexscale.inputs.formats.quantities import is_no_sample
from coexscale.inputs.samples.labels import conditions_in, read_labels


@pytest.mark.parametrize(
    ("labels", "times"),
    [
        ("0 7.5 30", "0,7.5,30"),
        ("t0 30min_rep1 2h_R2 1h30", "0,30 min,2 h,1 h 30 min"),
        ("cdc28_0 cdc28_10 cdc28_20", "0,10,20"),
        (
            "Heat.05.minutes.hs.1 Heat.10.minutes.hs.1 Heat.15.minutes.hs.1",
            "5 minutes,10 minutes,15 minutes",
        ),
        ("X0h X0.5h X2h", "0 h,0.5 h,2 h"),
        ("a_day0 a_Day_2 a_D7", "0 day,2 day,7 d"),
        ("5mM_0h 5mM_1h 1M_4h", "0 h,1 h,4 h"),
        ("CT2.1 CT2.2 CT4.1 CT4.2 CT6.1 CT6.2", "2,2,4,4,6,6"),
        ("T0.5 T1.5 T2.5", "0.5,1.5,2.5"),
        ("a_0h_D1 a_6h_D2 a_12h_D3", "0 h,6 h,12 h"),
        ("wtT0R1 wtT2R1 wtT8R1", "0,2,8"),
        ("a-0h-1_S10 a-2h-1_S11 a-8h-1_S12", "0 h,2 h,8 h"),
        ("0_5h 1h 1p5h", "0.5h,1h,1.5h"),
        ("0_5h 0_10h 0_24h", "5 h,10 h,24 h"),
        ("T47D_0h T47D_2h 3D_6h", "0 h,2 h,6 h"),
        ("0hA 4hB 8hC", "0 h,4 h,8 h"),
        ("5DAF 10DAF 20DAF", "5 d,10 d,20 d"),
        ("baseline week2 3months", "0,2 week,3 months"),
        ("ZT2 ZT6 ZT10", "2,6,10"),
        ("15 15.1 30 30.1 60", "15,15,30,30,60"),
        ("control 1h 2h 4h", ",1 h,2 h,4 h"),
        ("wt_0_1 wt_0_2 wt_15_1 wt_15_2 wt_60_1 wt_60_2", "0,0,15,15,60,60"),
    ],
)
def test_times_in_labels(labels, times):
    assert [reading.time for reading in read_labels(labels.split())] == times.split(",")


@pytest.mark.parametrize(
    "labels",
    [
        "sample1 sample2 sample5",
        "S1 S3 S7",
        "A1 A2 A3",
        "GSM1328826 GSM1328829 GSM1328840",
        "GSM101 GSM104 GSM109",
        "E10.5 E11.5 E13.5 P3 P6",
        "wt_rep1 wt_rep2 wt_rep4",
        "10uM 50uM 200uM",
        "dose_10 dose_50 dose_200",
        "25C 30C 37C",
    ],
)
def test_no_time_is_invented(labels):
    assert {reading.time for reading in read_labels(labels.split())} == {""}


def test_pools_and_blanks_are_no_samples_but_pooled_samples_are():
    assert all(map(is_no_sample, ["Pool1", "run_3_pool_2", "pooled sample", "Blank 2", "padj_2h"]))
    assert not any(
        map(is_no_sample, ["pooled_2h", "heat; src: Reference Pool<->heat", "Liverpool"])
    )


def test_conditions_in_labels():
    labels = [
        f"{strain}_{t}h_{r}" for strain in ("line_1", "line_2") for t in (0, 1, 4) for r in "AB"
    ]
    assert conditions_in(read_labels(labels)) == ["line_1"] * 6 + ["line_2"] * 6
