"""The stage that finds the terms that clusters are rich in."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse

from coexscale.evaluation.enrichment import Family, enriched_terms, fold_terms
from coexscale.results import schemas
from coexscale.results.annotations import Knowledge
from coexscale.results.display import displayed_scales
from coexscale.results.sweeps import SweepTables
from coexscale.results.tables import from_parts, positions
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.stability.scales import Sweep


def enrich_clusters(
    genes: np.ndarray,
    usable: np.ndarray,
    sweeps: Mapping[tuple[str, str], SweepTables],
    known: Knowledge,
    settings: Settings,
) -> Outputs:
    """`other_enrichment` is for the scales that the report displays beside the selected ones."""
    enricher = Enricher(genes, usable, known, settings)
    selected, others = [], []
    for (distance, variant), tables in sweeps.items():
        (scales, is_selected), key = (
            displayed_scales(tables),
            {"distance": distance, "variant": variant},
        )
        selected += [key | part for part in enricher.parts(scales[is_selected])]
        others += [key | part for part in enricher.parts(scales[~is_selected])]
    table = from_parts(schemas.ENRICHMENT, selected)
    return {
        "enrichment": table,
        "table": table,
        "other_enrichment": from_parts(schemas.ENRICHMENT, others),
    }


class Enricher:
    """Partitions are of the chosen `genes`, and the background may be all `usable` ones."""

    def __init__(
        self, genes: np.ndarray, usable: np.ndarray, known: Knowledge, settings: Settings
    ) -> None:
        self._rule, self._genes, self._symbols = (
            settings["enrichment"],
            genes,
            known.symbols_of(genes),
        )
        self._annotation, self._rows = known.annotation(usable), positions(usable, genes)
        self._families: dict[str, Family] = {}

    def parts(self, sweep: Sweep) -> list[dict]:
        """A table part for each scale and cluster with terms, best term first."""
        parts = []
        for row, labels in enumerate(sweep.labels):
            scale = {"markov_time": sweep.times[row], "n_clusters": sweep.n_clusters[row]}
            typical_first = np.lexsort(
                (-sweep.confidence[row], -np.nan_to_num(sweep.membership[row]))
            )
            found = [*self._by_family(labels, typical_first)]
            for cluster in sorted({part["cluster"][0] for part in found}):
                own = [part for part in found if part["cluster"][0] == cluster]
                columns = {name: np.concatenate([part[name] for part in own]) for name in own[0]}
                order = np.argsort(columns["p_value"], kind="stable")
                parts.append(scale | {name: column[order] for name, column in columns.items()})
        return parts

    def _by_family(self, labels: np.ndarray, typical_first: np.ndarray) -> Iterator[dict]:
        everyone = np.full(self._annotation.matrix.shape[0], -1)
        everyone[self._rows] = labels
        self._families = self._families or self._make_families(everyone >= 0)
        for source, family in self._families.items():
            found = enriched_terms(everyone, family, self._rule["max_q"])
            for cluster in np.unique(found["cluster"]):
                own = {name: column[found["cluster"] == cluster] for name, column in found.items()}
                members = typical_first[labels[typical_first] == cluster]
                hits = sparse.csr_array(
                    family.matrix[self._rows[members]][:, own["term"]].T
                ).sorted_indices()
                terms = {k: v[family.terms[own["term"]]] for k, v in self._annotation.terms.items()}
                heads, listed = fold_terms(hits), np.split(members[hits.indices], hits.indptr[1:-1])
                yield (
                    own
                    | terms
                    | {
                        "cluster": own["cluster"] + 1,
                        "source": np.full(len(heads), source, object),
                        "folded_under": np.where(
                            heads == np.arange(len(heads)), "", terms["term"][heads]
                        ),
                        "genes": np.array(
                            [", ".join(self._genes[rows]) for rows in listed], object
                        ),
                        "symbols": np.array(
                            [", ".join(self._symbols[rows]) for rows in listed], object
                        ),
                    }
                )

    def _make_families(self, clustered: np.ndarray) -> dict[str, Family]:
        """The same genes are clustered at every scale of a condition, so this is done once."""
        rule, matrix, sources = self._rule, self._annotation.matrix, self._annotation.sources
        background = clustered | (rule["background"] == "tested")
        return {
            source: Family.of(
                matrix,
                np.flatnonzero(sources == source),
                background,
                None if source == "gene_set" else (rule["min_size"], rule["max_size"]),
            )
            for source in sorted(set(sources))
        }
