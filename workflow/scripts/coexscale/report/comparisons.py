"""The chunks behind the views that compare conditions, methods and networks."""

from coexscale.report.packing import Chunks, records
from coexscale.results.run_tables import RunTables
from coexscale.results.space_map import map_space
from coexscale.results.tables import Columns, where


def add_comparisons(chunks: Chunks, run: RunTables) -> None:
    for name in ("comparisons/win_shares", "comparisons/bhc_nearest"):
        chunks.add(name, records(run.columns(name)))
    for name in ("diagnostics/networks", "diagnostics/top_lists", "diagnostics/gene_sets"):
        chunks.add(name, records(run.columns(name)))
    pairs, merges = run.columns("diagnostics/pairs"), run.columns("diagnostics/dendrogram")
    for distance in run.distances:
        same_distance = where(pairs, first_distance=distance, second_distance=distance)
        order = leaf_order(where(merges, distance=distance), sorted(run.conditions))
        chunks.add(f"pairs/{distance}", {"order": order, "pairs": records(same_distance)})
        if len(run.conditions) > 1:
            chunks.add(f"space/{distance}", _space(run, distance))


def leaf_order(merges: Columns, leaves: list[str]) -> list[str]:
    below = [[leaf] for leaf in leaves]
    for left, right in zip(merges["left"], merges["right"], strict=True):
        below.append(below[left] + below[right])
    return below[-1]


def _space(run: RunTables, distance: str) -> dict:
    space = map_space(run, distance)
    return {
        "nodes": records(space.nodes) if space else [],
        "edges": records(space.edges) if space else [],
        "robust": bool(space and space.groups_are_robust),
        "links": records(run.columns(f"partition_space/{distance}/network_link_counts")),
    }
