from typing import TYPE_CHECKING

from coexscale.files import copy_file
from coexscale.orchestration.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, _, out):
    for name, target in out.items():
        copy_file(files[name], target)
