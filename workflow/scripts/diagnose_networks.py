from itertools import product
from typing import TYPE_CHECKING

from coexscale.orchestration.job import job
from coexscale.pipeline.diagnostics import diagnose_networks
from coexscale.results.expression import Selection
from coexscale.results.writing import write_outputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as (files, params, out):
    conditions = Selection.of(files).conditions()
    keys, stored = product(params.distances, conditions), iter(files.distances)
    networks = {
        key: (None if key[0] == "response" else next(stored), network)
        for key, network in zip(keys, files.networks, strict=True)
    }
    tables = diagnose_networks(conditions, networks, files.terms, files.gene_terms, params.settings)
    write_outputs(out, tables)
