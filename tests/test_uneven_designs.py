"""Courses that start and end apart, fast responses on curves, and unlike groups of animals."""

import warnings

import numpy as np
import pandas as pd
import pytest

from coexscale import cluster_study

RESPONDERS, OTHERS = 60, 300


def sheet(replicates=1, **hours):
    rows = [(c, t, r) for c, times in hours.items() for t in times for r in range(replicates)]
    return pd.DataFrame(rows, columns=["condition", "hours", "replicate"])


def discoveries(samples, response, effects=None, **settings):
    """The shares of responders and of other genes that pass the deciding test, and the run."""
    random, size = np.random.default_rng(0), RESPONDERS + OTHERS
    levels = random.normal(10, 1.5, (size, 1)) * (settings.get("values") != "log_ratio")
    values = levels + random.normal(0, 0.25, (size, len(samples)))
    values[:RESPONDERS] += np.asarray(response, float)
    for columns in effects or ():
        values += random.normal(size=(size, columns.shape[1])) @ np.asarray(columns, float).T
    names = [f"S{number}" for number in range(len(samples))]
    samples = samples.assign(column=names, time=[f"{hours} h" for hours in samples["hours"]])
    table = pd.DataFrame(values, [f"g{number:03}" for number in range(size)], names)
    only_tests = {"filter": {"method": "test", "genes": 3}, "preset": "answer"}
    settings = {"values": "log_intensity"} | only_tests | settings
    if settings["values"] == "counts":
        table = (2**table).round()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        run = cluster_study(table, samples.drop(columns=["hours", "replicate"]), **settings)
    passes = run.table("genes/overall.parquet").sort_values("gene")["q_value"].to_numpy() < 0.05
    return passes[:RESPONDERS].mean(), passes[RESPONDERS:].mean(), run


@pytest.mark.parametrize("replicates", [1, 3])
def test_a_fast_response_does_not_make_the_first_samples_look_spoilt(replicates):
    samples = sheet(replicates, a=range(12))
    step = 3 * (samples["hours"] > 0)
    true, _, run = discoveries(samples, step, time_model="curve")
    assert true == discoveries(samples, step, time_model="curve", sample_weights=False)[0] > 0.5
    assert not run.notes_in("notes").with_code("noisy_samples")


def test_a_spoilt_sample_within_a_curve_is_still_weighted_down():
    samples = sheet(a=range(18))
    spoilt = 1.5 * (samples[["hours"]] == 8)
    run = discoveries(samples, samples["hours"] / 6, [spoilt], time_model="curve")[2]
    assert run.notes_in("notes").facts("noisy_samples")["samples"] == ["S8"]


def test_a_curve_that_starts_after_its_mock_is_already_treated():
    samples = sheet(mock=range(12), treated=range(1, 12))
    response = 2 * (samples["condition"] == "treated")
    true, false, run = discoveries(samples, response, control="mock", time_model="curve")
    assert true > 0.95 and false < 0.03 and run.notes_in("notes").with_code("starts_treated")


@pytest.mark.parametrize("kind", ["log_intensity", "log_ratio"])
@pytest.mark.parametrize(
    "hours", [range(1, 20), range(2, 20), range(20, 32), np.arange(10) / 4, range(5, 15)], ids=str
)
def test_a_curve_starts_and_ends_at_its_own_samples(hours, kind):
    samples = sheet(a=range(20), b=hours)
    true, false, run = discoveries(samples, samples["hours"] / 5, time_model="curve", values=kind)
    knots = run.model.comparisons.courses["b"].at_knots().times / 60
    assert (knots[0], knots[-1]) == (hours[0], hours[-1]) and len(knots) >= 3
    assert true > 0.95 and false < 0.04


@pytest.mark.parametrize("late", [[12, 48], [12, 48, 96]])
def test_a_mock_is_not_carried_beyond_its_last_sample(late):
    samples = sheet(2, mock=range(13), treated=[*range(12), *late])
    drift = np.minimum(samples["hours"], 48) / 24
    true, _, run = discoveries(samples, drift, control="mock", time_model="curve")
    assert run.notes_in("notes").facts("beyond_control")["time"] == 12 * 60
    assert true < 0.1


def test_a_replicated_course_keeps_its_peak_beside_a_dense_one():
    samples = pd.concat([sheet(3, wt=range(12)), sheet(ko=range(12))])
    true, false, run = discoveries(samples, 3 * (samples["hours"] == 5))
    assert (
        true > 0.95
        and false < 0.04
        and not run.notes_in("notes").with_code("curve", "noisy_samples")
    )


@pytest.mark.parametrize("name", ["age", "batch", "sex"])
def test_arms_of_animals_are_adjusted_for_what_is_constant_in_each_animal(name):
    samples = sheet(6, mock=[3, 6, 12, 24], treated=[3, 6, 12, 24])
    is_treated = samples["condition"] == "treated"
    order = samples["replicate"] + 4 * is_treated
    samples["animal"] = samples["condition"] + samples["replicate"].astype(str)
    samples[name] = {"age": order, "batch": order > 4, "sex": is_treated}[name].astype(int)
    effects = [0.1 * pd.get_dummies(samples["animal"]), 0.3 * samples[[name]] / samples[name].std()]
    columns = {"covariates": ["animal", name]}
    if name == "age":
        columns = {"covariates": ["animal"], "numeric_covariates": [name]}
    true, false, run = discoveries(samples, 2 * is_treated, effects, control="mock", **columns)
    assert true > 0.95 and run.notes_in("notes").facts("between_subjects") == {"name": "animal"}
    assert (
        run.notes_in("notes").facts("follows_condition") == {"name": name}
        if name == "sex"
        else false < 0.03
    )


def test_a_size_factor_that_lanes_repeat_is_their_librarys():
    samples = sheet(3, a=[0, 1, 2, 4]).assign(library=range(12), size=1)
    samples = pd.concat([samples, samples.query("hours == 4")])
    halves = -1.0 * (samples["hours"] == 4)
    settings = {"technical_replicates": "library", "size_factors": "size"}
    run = discoveries(samples, halves, values="counts", **settings)[2]
    assert set(run.table("inputs/sample_quality.parquet")["size_factor"]) == {1}
