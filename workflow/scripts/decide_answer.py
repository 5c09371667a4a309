from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.answer import decide_answer
from coexscale.results.run import Run
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    run = Run.unfinished(files.conditions, params.sweeps)
    write_outputs(out, decide_answer(run, params.settings))
