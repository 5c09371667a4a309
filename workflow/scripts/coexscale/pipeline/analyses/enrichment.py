"""The terms that are enriched in each group of genes."""

from collections.abc import Iterator, Sequence

import numpy as np

from coexscale.pipeline.answer.groups import Group
from coexscale.pipeline.clusters.enrichment import Enricher
from coexscale.results.run_tables import RunTables


def analyse(run: RunTables, groups: Sequence[Group], condition: str | None) -> Iterator[dict]:
    """A cluster may be tested against the clustered genes. Other groups need all usable ones."""
    genes = run.model.genes
    clustered = [group.rows for group in groups if group.kind == "cluster"]
    for is_cluster in dict.fromkeys(group.is_cluster for group in groups):
        enricher = Enricher(run, genes, np.concatenate(clustered) if is_cluster else slice(None))
        for group in (group for group in groups if group.is_cluster == is_cluster):
            labels = np.full(len(genes), -1)
            labels[group.rows] = 0
            for part in enricher.terms(labels, group.rows):
                yield part | {"cluster": group.name}
