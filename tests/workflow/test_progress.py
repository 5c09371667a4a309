"""The display of a run, fed with events like Snakemake's."""

import io
import logging
import re

import pytest
from snakemake.cli import get_argument_parser
from snakemake_interface_logger_plugins.common import LogEvent

from coexscale.orchestration import launch, phases
from coexscale.orchestration.progress import Progress
from coexscale.orchestration.terminal import Bars, Lines
from studies import ROOT

STAMP = "2025-01-31 10:00:00,123"


class Fed:
    def __init__(self, folder, display=Lines, **options):
        self.folder, self.stream = folder, io.StringIO()
        self.progress = Progress(display(self.stream), **options)
        self.send(outdir=folder / "results")

    def send(self, event=None, message="", level=logging.INFO, **fields):
        record = {"msg": message, "levelno": level, **fields} | ({"event": event} if event else {})
        self.progress.follow(logging.makeLogRecord(record))

    def plan(self, **jobs):
        self.send(LogEvent.RULEGRAPH, rulegraph={"nodes": [{"rule": rule} for rule in jobs]})
        if due := {rule: count for rule, count in jobs.items() if count}:
            self.send(LogEvent.RUN_INFO, stats=due | {"all": 1, "total": sum(due.values()) + 1})

    def job(self, number, rule, *entries, fails=False):
        log = self.folder / f"{number}.log"
        about = {"jobid": number, "rule_name": rule, "log": [str(log)], "rule_msg": None}
        self.send(LogEvent.JOB_INFO, **about)
        if entries:
            log.write_text("".join(f"{STAMP} {entry}\n" for entry in entries), encoding="utf-8")
        if fails:
            self.send(LogEvent.ERROR, "CalledProcessError", logging.ERROR)
            self.send(LogEvent.JOB_ERROR, level=logging.ERROR, **about)
        else:
            self.send(LogEvent.JOB_FINISHED, job_id=number)

    def results(self, summary):
        (self.folder / "results").mkdir()
        (self.folder / "results/report.html").touch()
        (self.folder / "results/summary.txt").write_text(summary)

    def failure(self, **options):
        self.send(LogEvent.ERROR, "At least one job did not complete successfully.", logging.ERROR)
        self.progress.end_badly(self.folder / "full.log", **options)
        return self.text

    @property
    def text(self):
        return self.stream.getvalue()


@pytest.fixture
def fed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Fed(tmp_path)


def test_a_line_for_each_phase_each_warning_once_and_the_report_last(fed):
    fed.plan(select_genes=1, sweep_network=200, tabulate_answer=1, build_report=1)
    fed.job(1, "select_genes", "INFO started", "WARNING cold: No signal.")
    for number in range(2, 202):
        fed.job(number, "sweep_network", "WARNING Too large.")
    fed.job(202, "tabulate_answer")
    fed.job(203, "build_report")
    fed.results("WARNING: cold: No signal.\n9 genes tested.\n")
    fed.progress.end_well()
    assert [re.sub(r"^ *\d+:\d\d +", "", line) for line in fed.text.splitlines() if line] == [
        "Running 203 steps.",
        "coexscale: WARNING: cold: No signal.",
        "Finding the genes that change: done",
        "coexscale: WARNING: Too large.",
        "Clustering the genes: done",
        "Writing tables, figures and the report: done",
        "9 genes tested.",
        "Report:   results/report.html",
    ]


def test_a_rerun_with_nothing_to_do_still_says_that_there_is_no_signal(fed):
    fed.plan(tabulate_answer=0)
    fed.results("WARNING: cold: No signal.\n")
    fed.progress.end_well()
    assert "WARNING: cold: No signal." in fed.text and "up to date" in fed.text


def test_results_that_the_run_was_not_asked_for_may_be_stale_and_are_not_told(fed):
    fed.plan(test_genes=0)
    fed.results("12 clusters are recommended.\n")
    fed.progress.end_well()
    assert fed.text == "Everything is up to date.\nThe results are in results\n"


def test_a_failure_ends_with_its_cause_and_not_with_the_rest_of_its_group(fed):
    fed.plan(check_inputs=1, read_expression=1, test_genes=1)
    fed.job(1, "check_inputs", "INFO finished", fails=True)
    fed.job(2, "read_expression", "ERROR 2 problems:\n  - one\n  - two", fails=True)
    fed.job(3, "test_genes", fails=True)
    assert fed.failure().splitlines()[1:] == [
        "coexscale: ERROR: 2 problems:",
        "  - one",
        "  - two",
        "  Its log: 2.log",
        "  The full log: full.log",
    ]


def test_a_crash_gives_its_exception_and_a_killed_job_a_hint(fed):
    fed.plan(sweep_network=2)
    trace = 'Traceback (most recent call last):\n  File "a.py", line 1\n    f()\nKeyError: 3'
    fed.job(1, "sweep_network", f"ERROR sweep_network failed\n{trace}", fails=True)
    fed.job(2, "sweep_network", "INFO started sweep_network", fails=True)
    text = fed.failure()
    assert "ERROR: sweep_network failed: KeyError: 3\n" in text and "a.py" not in text
    assert "memory" in text and "Its log: 2.log" in text


def test_a_job_that_succeeds_on_retry_is_no_cause(fed):
    fed.plan(sweep_network=1)
    fed.job(1, "sweep_network", "ERROR first try", fails=True)
    fed.job(1, "sweep_network", "INFO finished")
    fed.send(LogEvent.ERROR, "The queue is closed.", logging.ERROR)
    text = fed.failure()
    assert "ERROR: The queue is closed." in text and "first try" not in text


def test_an_interruption_is_no_error(fed):
    fed.plan(sweep_network=1)
    fed.job(1, "sweep_network", "INFO started sweep_network", fails=True)
    text = fed.failure(was_interrupted=True)
    assert "was stopped" in text and "ERROR" not in text


def test_beside_snakemakes_own_output_nothing_is_said_twice(tmp_path):
    fed = Fed(tmp_path, hides_snakemake=False)
    fed.plan(select_genes=1, tabulate_answer=0)
    fed.job(1, "select_genes", "WARNING cold: No signal.")
    fed.results("WARNING: cold: No signal.\n9 genes tested.\n")
    fed.progress.end_well()
    assert "No signal" not in fed.text and "done" not in fed.text and "9 genes" in fed.text


def test_bars_take_a_users_text_as_text(tmp_path):
    fed = Fed(tmp_path, lambda stream: Bars(stream, has_colour=False))
    fed.plan(select_genes=1, sweep_network=2)
    fed.job(1, "select_genes", "WARNING [/bold] :smile: \x1b[2J: No signal.")
    fed.job(2, "sweep_network")
    fed.progress.end_well()
    assert "[/bold] :smile: ?[2J: No signal." in fed.text
    assert re.search(r"Clustering the genes .* 1/2", fed.text)


def test_every_phase_has_rules_and_targets_count_as_no_work():
    files = [ROOT / "Snakefile", ROOT / "workflow/Snakefile", *ROOT.glob("workflow/rules/*.smk")]
    rules = {rule for file in files for rule in re.findall(r"rule (\w+):", file.read_text())}
    assert len(phases.plan_phases(dict.fromkeys(rules, 1))) == 6
    targets = {rule for rule in rules if not phases.title_of(rule)}
    assert targets == {"everything", "all", "all_tables", "all_figures"}


def test_the_options_that_turn_the_display_off_are_snakemakes():
    options = vars(get_argument_parser().parse_args([]))
    assert {*launch.NO_RUN, *launch.SNAKEMAKE_OUTPUT} <= options.keys()
