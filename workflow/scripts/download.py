from typing import TYPE_CHECKING

from coexscale.inputs.download import download
from coexscale.orchestration.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    download(snakemake.params.urls, snakemake.params.sha256, snakemake.output.file)
