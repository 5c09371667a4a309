"""The stage that ranks the genes of each condition, as the paper does."""

import pyarrow as pa

from coexscale.compiled.threads import ordered_map
from coexscale.genes.ranking import likelihood_ratios
from coexscale.results import schemas
from coexscale.results.expression import read_profiles
from coexscale.results.means import Model
from coexscale.results.tables import Table, make_table
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def rank_genes(expression: Table, model: Model, settings: Settings, threads: int = 1) -> Outputs:
    genes, responses = model.genes, model.responses

    def ranked(name: str) -> pa.Table:
        profiles = read_profiles(expression, name, genes)
        profiles = profiles.with_origin() if responses[name].starts_at_zero else profiles
        ratios = likelihood_ratios(profiles, settings["filter"]["noise_ratio"])
        return make_table(schemas.RANKING, {"condition": name, "gene": genes, "llr": ratios})

    return {"ranking": pa.concat_tables(ordered_map(ranked, responses, threads))}
