"""The stage that ranks the genes of each condition, as the paper does."""

import pyarrow as pa

from coexscale.compiled.threads import ordered_map
from coexscale.genes.ranking import likelihood_ratios
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.expression import read_profiles
from coexscale.results.tables import make_table


def rank_genes(job: Job) -> Outputs:
    genes, responses = job.model.genes, job.model.responses

    def ranked(name: str) -> pa.Table:
        profiles = read_profiles(job.stored("inputs/expression"), name, genes)
        profiles = profiles.with_origin() if responses[name].starts_at_zero else profiles
        ratios = likelihood_ratios(profiles, job.settings["filter"]["noise_ratio"])
        return make_table(schemas.RANKING, {"condition": name, "gene": genes, "llr": ratios})

    return {"ranking.parquet": pa.concat_tables(ordered_map(ranked, responses, job.threads))}
