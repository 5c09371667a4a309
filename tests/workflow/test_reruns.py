"""What only Snakemake does: resuming, repeating and locking a run."""

import os
import signal
import subprocess
import time

import numpy as np
import pandas as pd

from coexscale.orchestration.run_lock import claim
from coexscale.simulate import MINUTES, simulate
from independent import smooth_values
from studies import write_study

THREADED = ("measure_distances", "build_network", "direct_edges", "sweep_network")


def test_shuffled_input_on_other_cores_resumes_from_a_kill_and_is_then_kept_up_to_date(tmp_path):
    generator, times = np.random.default_rng(0), [5, 10, 20, 40, 80, 10, 40]
    table = pd.DataFrame(smooth_values(generator, 300, times, missing=0.1), columns=times)
    table = table.add_prefix("g", axis=0)
    shuffled = table.iloc[generator.permutation(300), generator.permutation(7)]
    settings = {"distances": ["gp"], "variants": ["undirected", "directed"], "preset": "analysis"}
    plain = write_study(tmp_path / "plain", {"c": table}, **settings)
    killed = write_study(tmp_path / "a b's {study}", {"c": shuffled}, **settings)
    target = "results/conditions/c/clusters.tsv"
    flags = (target, "--set-threads", *(f"{rule}=2" for rule in THREADED))
    plain.make(target.removeprefix("results/"))

    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    run = subprocess.Popen(
        killed.command(*flags), cwd=killed.folder, start_new_session=True, **quiet
    )
    while not (killed.outdir / "conditions/c/gp/directions.parquet").exists():
        assert run.poll() is None
        time.sleep(0.01)
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    assert not (killed.folder / target).exists()
    killed.run(*flags)

    for path in (plain.outdir / "conditions").rglob("*.*"):
        again = killed.outdir / path.relative_to(plain.outdir)
        assert again.read_bytes() == path.read_bytes(), path
    assert not [*killed.outdir.rglob(".partial-*"), *killed.outdir.rglob(".new-*")]

    killed.configure(direction={"max_candidates": 9})
    planned = killed.planned(target)
    assert "direct_edges" in planned and not {"build_network", "check_inputs"} & planned.keys()
    said = killed.run("results/run.json")
    assert "no longer matched the study" in said and not (killed.folder / target).exists()
    assert (killed.outdir / "conditions/c/gp/network.parquet").exists()


def test_two_runs_cannot_share_a_results_folder(tmp_path):
    study = write_study(tmp_path, simulate(3, 0, minutes={"heat": MINUTES["heat"]}).tables)
    claim(str(study.outdir))
    output = study.run(succeeds=False)
    assert "another run is writing to results" in output and "Traceback" not in output
