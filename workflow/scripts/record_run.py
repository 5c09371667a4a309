from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.orchestration.record import run_record
from coexscale.pipeline.annotations import go_versions
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    record = run_record(params.settings, params.files, files.versions, go_versions(files.notes))
    write_outputs(out, {"record": record})
