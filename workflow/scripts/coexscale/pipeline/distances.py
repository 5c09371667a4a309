"""The stage that measures one condition's distances."""

from coexscale.distances.catalogue import make_distance
from coexscale.results import schemas
from coexscale.results.distances import distance_blocks
from coexscale.results.expression import Condition
from coexscale.results.writing import Outputs
from coexscale.settings import Settings


def measure_distances(
    condition: Condition, name: str, settings: Settings, threads: int = 1
) -> Outputs:
    linked = condition.linked()
    if not len(linked.genes):
        return {"distances": schemas.DISTANCES.empty_table()}
    distance = make_distance(name, linked.profiles, settings.get(name, {}))
    return {"distances": distance_blocks(linked.genes, distance.rows(threads))}
