"""The API gives what the workflow gives."""

import numpy as np
import pandas as pd
import pytest

from coexscale import InputError, cluster_study, load
from coexscale.simulate import MINUTES, simulate
from studies import write_study

SETTINGS = {
    "values": "counts",
    "distances": ["response", "gp"],
    "variants": ["undirected", "directed"],
    "filter": {"genes": 80, "top_per_condition": 70},
    "sweep": {"restarts": 5, "times_per_decade": 5},
}


@pytest.fixture(scope="module")
def counts():
    tables = simulate(
        6, 30, minutes={name: MINUTES[name][:5] for name in ("heat", "osmotic")}
    ).tables
    generator, drawn = np.random.default_rng(0), {}
    for name, table in tables.items():
        twice = pd.concat([table, table], axis=1)
        drawn[name] = pd.DataFrame(generator.poisson(300 * 2**twice), twice.index, twice.columns)
    return drawn


@pytest.fixture(scope="module")
def frames(counts):
    rows = [(name, time) for name, table in counts.items() for time in table]
    samples = pd.DataFrame(rows, columns=["condition", "time"]).add_prefix("s", axis=0)
    return pd.concat(counts.values(), axis=1).set_axis(samples.index, axis=1), samples


def test_a_study_of_counts_clusters_as_in_the_workflow(counts, frames, tmp_path):
    study = write_study(tmp_path, counts, **SETTINGS)
    sweeps = [f"conditions/{name}/{d}/directed" for name in counts for d in SETTINGS["distances"]]
    study.make(*(f"{name}/sweep.parquet" for name in (*sweeps, "modules")), "run.json")
    stored, in_memory = load(study.outdir), cluster_study(*frames, **SETTINGS)
    pairs = [(stored.modules(), in_memory.modules())] + [
        (stored.clustering(name, *key), in_memory.clustering(name, *key))
        for name in counts
        for key in stored.sweeps
    ]
    for from_workflow, from_api in pairs:
        assert from_api.clusters.shape[1] > 0
        for part in ("clusters", "excluded"):
            pd.testing.assert_frame_equal(getattr(from_api, part), getattr(from_workflow, part))
        pd.testing.assert_frame_equal(from_api.scales, from_workflow.scales)


def test_a_sample_that_is_not_in_the_frame_is_named(frames):
    expression, samples = frames
    with pytest.raises(InputError, match=r"`samples`, line 4: .* no column `s3`"):
        cluster_study(expression.drop(columns="s3"), samples, values="counts")
