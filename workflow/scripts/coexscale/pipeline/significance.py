"""The stage that compares the selected clusterings with those of rewired networks."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from coexscale.pipeline.sweeping import sweep_settings, variant_walks
from coexscale.results import schemas
from coexscale.results.expression import Condition
from coexscale.results.tables import Table, make_table, read_columns
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.significance import compare_with_rewired


def test_significance(
    condition: Condition,
    network: Table,
    directions: Table | None,
    summaries: Sequence[Table],
    settings: Settings,
) -> Outputs:
    rule, tables = settings["significance"], []
    if not condition.is_linked.any():
        return {"significance": [schemas.SIGNIFICANCE.empty_table()] * len(summaries)}
    effort = replace(sweep_settings(settings), restarts=rule["restarts"])
    walks = variant_walks(condition.linked().genes, network, directions, settings)
    for (make_walk, edges), scales in zip(walks, map(read_columns, summaries), strict=True):
        times = scales["markov_time"][scales["selected"]]
        comparison = compare_with_rewired(make_walk, edges, times, rule["rewirings"], effort)
        tables.append(make_table(schemas.SIGNIFICANCE, asdict(comparison) | {"markov_time": times}))
    return {"significance": tables}
