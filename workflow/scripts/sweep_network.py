from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.sweeps import sweep_network
from coexscale.results.expression import Selection
from coexscale.results.means import Model
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    condition = Selection.of(files).condition(params.condition)
    model, distance = Model.of(files), snakemake.wildcards.distance
    tables = sweep_network(
        condition,
        model,
        distance,
        files.network,
        files.directions,
        params.settings,
        snakemake.threads,
    )
    write_outputs(out, tables)
