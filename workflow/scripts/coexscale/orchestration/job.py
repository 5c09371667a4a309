"""The frame around a stage that Snakemake runs: its log, and errors without a traceback."""

import gc
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from coexscale.errors import InputError

log = logging.getLogger("coexscale")


def run_stage(snakemake: Any) -> None:
    with logged(snakemake):
        # A job's imports make many objects and no garbage, and take longer than most jobs' work.
        gc.disable()
        from coexscale.pipeline.job import Job
        from coexscale.pipeline.plan import Task
        from coexscale.results.writing import write
        from coexscale.running import run_job
        from coexscale.text.notes import warning_lines

        told, given = snakemake.params.job["task"], dict(snakemake.params.items())
        _import_stage(told["module"])
        gc.freeze()
        gc.enable()
        task = Task(**told, reads=[])
        outdir = Path(snakemake.output[0]).parents[task.outputs[0].count("/")]
        inputs = (Path(file) for file in snakemake.input)
        task.reads.extend(
            f.relative_to(outdir).as_posix() for f in inputs if f.is_relative_to(outdir)
        )
        job = Job(outdir, task, None, given | {"config": snakemake.config}, snakemake.threads)
        for path, content in run_job(job).items():
            write(outdir / path, content)
        for line in warning_lines(job.notes):
            log.warning("%s", line)
    gc.freeze()  # the last collection would only delay the end


@contextmanager
def logged(snakemake: Any) -> Iterator[None]:
    """Keep the rule's log. Warnings and errors go to the terminal as well."""
    to_file = logging.FileHandler(snakemake.log[0], mode="w", encoding="utf-8")
    to_file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    to_terminal = logging.StreamHandler()
    to_terminal.setLevel(logging.WARNING)
    to_terminal.setFormatter(logging.Formatter("coexscale: %(levelname)s: %(message)s"))
    log.setLevel(logging.INFO)
    log.handlers = [to_file, to_terminal]
    log.propagate = False
    log.info("started %s", snakemake.rule)
    try:
        yield
    except InputError as error:
        log.error("%s", error)
        sys.exit(1)
    except Exception:
        log.exception("%s failed", snakemake.rule)
        sys.exit(1)
    log.info("finished")


def _import_stage(module: str) -> None:
    """Import a stage, without the large packages that its libraries load only if they find them.

    pyarrow would load pandas, numba SciPy's BLAS, and igraph matplotlib. Each looks only once.
    """
    with _hidden("matplotlib" if module.startswith("pipeline") else ""):
        import_module(f"coexscale.{module}")
    with _hidden("pandas"):
        sys.modules["pyarrow"].array([0])
    if "numba" in sys.modules:
        with _hidden("scipy.linalg"), suppress(ImportError):
            import_module("numba.np.arraymath")


@contextmanager
def _hidden(package: str) -> Iterator[None]:
    class Refusal:
        def find_spec(self, name: str, *_: Any) -> None:
            if name == package:
                raise ModuleNotFoundError(name)

    sys.meta_path.insert(0, refusal := Refusal())
    try:
        yield
    finally:
        sys.meta_path.remove(refusal)
