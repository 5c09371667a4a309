from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.annotations import read_annotations
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    tables = read_annotations(
        files.expression, files.symbols, params.settings, files.get("receipt")
    )
    write_outputs(out, tables)
