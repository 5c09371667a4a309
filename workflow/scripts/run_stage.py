"""The script of every rule that runs a stage."""

from typing import TYPE_CHECKING

from coexscale.orchestration.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(snakemake)
