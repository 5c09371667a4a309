from typing import TYPE_CHECKING

from coexscale.figures.overview import overview_figure
from coexscale.orchestration.job import job
from coexscale.results.answer import Answer
from coexscale.results.run import Run

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    answer = Answer.of(Run.unfinished(files.conditions, params.sweeps))
    figure = overview_figure(answer, answer.enrichment())
    for path in out:
        figure.write(path)
