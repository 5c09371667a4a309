from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.answer_files import tabulate_answer
from coexscale.results.run import Run
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    write_outputs(out, tabulate_answer(Run.unfinished(files.conditions, params.sweeps).answer))
