"""`coexscale run` as a process, on as few jobs as can show it."""

import os
import shutil
import subprocess
import sys

import pandas as pd

from studies import write_study

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def run(folder, *words):
    command = [sys.executable, "-m", "coexscale", "run", "--cores", "1", *words]
    return subprocess.run(
        command, cwd=folder, env=os.environ | ASCII, capture_output=True, text=True
    )


def test_a_run_ends_with_its_summary_and_a_dry_run_is_snakemakes_own(silent_study, tmp_path):
    shutil.copytree(silent_study.folder, tmp_path / "study")
    (tmp_path / "study/results/genes.tsv").unlink()
    words = ("--directory", "study", "--rerun-triggers", "mtime")
    dry = run(tmp_path, "-n", *words)
    assert dry.returncode == 0 and "rule tabulate_answer:" in dry.stdout
    done = run(tmp_path, *words)
    lines = done.stderr.splitlines()
    assert done.returncode == 0 and len(lines) < 20 and not done.stdout
    assert sum("virus: No signal, so nothing is clustered" in line for line in lines) == 1
    assert lines[-1].split() == ["Report:", "study/results/report.html"]
    log = max(tmp_path.glob("study/.snakemake/log/*.coexscale.log"))
    assert "rule tabulate_answer:" in log.read_text()


def test_a_failure_ends_with_its_cause_and_its_logs(tmp_path):
    write_study(tmp_path, {"é": pd.DataFrame([[1, 2, 3]], ["only"], [5, 10, 20])})
    failed = run(tmp_path, "results/inputs/checked.txt")
    cause, job_log, full_log = failed.stderr.splitlines()[-3:]
    assert failed.returncode == 1 and cause.startswith("coexscale: ERROR: Only 1 gene")
    for line in (job_log, full_log):
        assert "Only 1 gene" in (tmp_path / line.partition(": ")[2]).read_text(encoding="utf-8")
