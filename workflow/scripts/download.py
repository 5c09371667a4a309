from typing import TYPE_CHECKING

from coexscale.inputs.download import download
from coexscale.orchestration.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, params, out):
    download(params.urls, params.sha256, out.file)
