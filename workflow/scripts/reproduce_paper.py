from pathlib import Path
from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.reproduction.claims import Claim
from coexscale.reproduction.table import as_markdown, reproduction_table
from coexscale.results.run import Run
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (_, _, out):
    claims = reproduction_table(Run(Path(out.table).parent))
    write_outputs(out, {"table": [Claim._fields, *claims], "page": as_markdown(claims)})
