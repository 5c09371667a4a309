"""The progress and the outcome of a run, made from Snakemake's log events."""

import logging
import os
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from coexscale.orchestration.job_logs import JobLog
from coexscale.orchestration.phases import Phase, plan_phases, title_of
from coexscale.orchestration.terminal import Lines

# The rule that makes each file, the file, and what it is.
_RESULTS = (
    ("tabulate_answer", "genes.tsv", "Genes"),
    ("tabulate_answer", "clusters.tsv", "Clusters"),
    ("tabulate_answer", "results.xlsx", "Workbook"),
    ("tabulate_answer", "methods.txt", "Methods"),
    ("plot_overview", "figures/overview.pdf", "Figure"),
    ("build_report", "report.html", "Report"),
)
_WARNING = "WARNING: "
_NO_CAUSE = "At least one job did not complete successfully"
_MOST_FAILURES = 5


class Progress:
    """Follows a run. `hides_snakemake` is false where Snakemake's output is shown as well."""

    def __init__(
        self, display: Lines, has_phases: bool = True, hides_snakemake: bool = True
    ) -> None:
        self._display, self._hides_snakemake = display, hides_snakemake
        self._has_phases = has_phases and hides_snakemake
        self._home = Path.cwd()  # Snakemake leaves it under --directory
        self._outdir: Path | None = None
        self._wanted_rules: set[str] = set()
        self._phases: dict[str, Phase] = {}
        self._started: dict[int, Any] = {}  # Snakemake's record of each job
        self._failures: dict[int, tuple[Any, JobLog]] = {}
        self._errors: list[str] = []
        self._warned: set[str] = set()

    def follow(self, record: Any) -> None:
        match getattr(record, "event", None):
            case LogEvent.RULEGRAPH:
                self._wanted_rules = {node["rule"] for node in record.rulegraph["nodes"]}
            case LogEvent.RUN_INFO:
                self._phases = plan_phases(record.stats)
                if self._has_phases and self._phases:
                    self._display.begin(list(self._phases.values()))
            case LogEvent.JOB_INFO:
                self._started[record.jobid] = record
                self._move(record, "running")
            case LogEvent.JOB_FINISHED if record.job_id in self._started:
                self._move(self._started[record.job_id], "done")
            case LogEvent.JOB_ERROR:
                self._move(record, "failed")
            case LogEvent.ERROR if _NO_CAUSE not in record.getMessage():
                self._errors.append(record.getMessage().strip())
            case None if hasattr(record, "outdir"):
                self._outdir = record.outdir
            case None if record.levelno == logging.WARNING:
                self._pass_on([record.getMessage().strip()])

    def end_well(self, has_summary: bool = True) -> None:
        """Show the summary and the files that this run was asked for. Others may be stale."""
        self._display.end()
        if self._outdir is None:
            return
        lines = []
        if "tabulate_answer" in self._wanted_rules and (self._outdir / "summary.txt").is_file():
            lines = (self._outdir / "summary.txt").read_text(encoding="utf-8").splitlines()
        for line in lines:
            if line.startswith(_WARNING):
                self._warn(line.removeprefix(_WARNING))
        if not has_summary:
            return
        closing = ["" if self._phases else "Everything is up to date."]
        closing += [line for line in lines if not line.startswith(_WARNING)]
        files = [
            f"{title + ':':10}{self._shown(self._outdir / name)}"
            for rule, name, title in _RESULTS
            if rule in self._wanted_rules and (self._outdir / name).is_file()
        ]
        closing += ["", *files] if files else [f"The results are in {self._shown(self._outdir)}"]
        self._display.say("\n".join(closing))

    def end_badly(self, full_log: Path | None, was_interrupted: bool = False) -> None:
        self._display.end()
        causes = {} if was_interrupted else self._causes()
        for cause, log in list(causes.items())[:_MOST_FAILURES]:
            self._display.say(f"coexscale: ERROR: {cause}", "red")
            if log:
                self._display.say(f"  Its log: {self._shown(Path(log))}")
        if len(causes) > _MOST_FAILURES:
            self._display.say(f"coexscale: and {len(causes) - _MOST_FAILURES} more errors.")
        if not causes:
            self._display.say("coexscale: the run was stopped. The same command resumes it.")
        if full_log:
            self._display.say(f"  The full log: {self._shown(full_log)}")

    def _move(self, job: Any, state: str) -> None:
        """Take note that a job is running, done or failed. One that failed may be tried again."""
        log = JobLog(() if state == "running" else job.log)
        self._pass_on(log.warnings)
        self._failures.pop(job.jobid, None)
        if state == "failed":
            self._failures[job.jobid] = job, log
        if phase := self._phases.get(title_of(job.rule_name) or ""):
            phase.states[job.jobid] = state
            if self._has_phases:
                self._display.update(phase)

    def _causes(self) -> dict[str, str]:
        """Each error with its log. A job that failed only with its scheduler group is no cause."""
        failures = self._failures.values()
        causes = {log.cause: log.path for _, log in failures if log.cause}
        silent = [(job, log) for job, log in failures if not log.cause and not log.has_finished]
        begun = [(job, log) for job, log in silent if log.entries]
        for job, log in begun or ([] if causes else silent):
            how = "without a message, as when memory or time runs out" if begun else "as it began"
            causes[f"{job.rule_name} stopped {how}. {job.rule_msg or ''}".strip()] = log.path
        return causes or dict.fromkeys(self._errors, "")

    def _pass_on(self, warnings: list[str]) -> None:
        for warning in warnings if self._hides_snakemake else ():
            self._warn(warning)
        self._warned.update(warnings)

    def _warn(self, message: str) -> None:
        if message and message not in self._warned:
            self._warned.add(message)
            self._display.say(f"coexscale: {_WARNING}{message}", "yellow")

    def _shown(self, path: Path) -> str:
        path = Path(os.path.normpath(path))
        return str(path.relative_to(self._home) if path.is_relative_to(self._home) else path)
