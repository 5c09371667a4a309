"""The stage that finds the terms that are enriched in clusters."""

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
    knowledge: Knowledge,
    settings: Settings,
) -> Outputs:
    """Test the selected clusterings and, for `other_enrichment`, the others in the report."""
    enricher = Enricher(genes, usable, knowledge, settings)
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
    """Tests clusterings of the chosen `genes`. The background may be all `usable` genes."""

    def __init__(
        self, genes: np.ndarray, usable: np.ndarray, knowledge: Knowledge, settings: Settings
    ) -> None:
        self._rule, self._genes, self._symbols = (
            settings["enrichment"],
            genes,
            knowledge.symbols_of(genes),
        )
        self._annotation, self._rows = knowledge.annotation(usable), positions(usable, genes)
        self._families: dict[str, Family] = {}

    def parts(self, sweep: Sweep) -> list[dict]:
        """A table part for each clustering and cluster with terms, best term first."""
        parts = []
        for row, labels in enumerate(sweep.labels):
            scale = {"markov_time": sweep.times[row], "n_clusters": sweep.n_clusters[row]}
            surest_first = np.lexsort(
                (-sweep.confidence[row], -np.nan_to_num(sweep.membership[row]))
            )
            parts += [scale | part for part in self.terms(labels, surest_first)]
        return parts

    def terms(self, labels: np.ndarray, order: np.ndarray) -> Iterator[dict]:
        """A part for each cluster with terms, over all collections. Genes are listed in `order`."""
        usable_labels = np.full(self._annotation.matrix.shape[0], -1)
        usable_labels[self._rows] = labels
        self._families = self._families or self._make_families(usable_labels >= 0)
        tables = []
        for source, family in self._families.items():
            table = enriched_terms(usable_labels, family, self._rule["max_q"])
            sources = np.full(len(table["term"]), source, object)
            tables.append(table | {"term": family.terms[table["term"]], "source": sources})
        if not tables:
            return
        enriched = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        for cluster in np.unique(enriched["cluster"]):
            rows = np.flatnonzero(enriched["cluster"] == cluster)
            rows = rows[np.argsort(enriched["p_value"][rows], kind="stable")]
            part = {name: column[rows] for name, column in enriched.items()}
            yield self._with_genes(part, order[labels[order] == cluster])

    def _with_genes(self, part: dict, members: np.ndarray) -> dict:
        matrix = self._annotation.matrix[self._rows[members]][:, part["term"]]
        hits = sparse.csr_array(matrix.T).sorted_indices()
        about = {name: column[part["term"]] for name, column in self._annotation.terms.items()}
        heads, listed = (
            fold_terms(hits, about["name"]),
            np.split(members[hits.indices], hits.indptr[1:-1]),
        )
        return (
            part
            | about
            | {
                "cluster": part["cluster"] + 1,
                "folded_under": np.where(heads == np.arange(len(heads)), "", about["term"][heads]),
                "genes": np.array([", ".join(self._genes[rows]) for rows in listed], object),
                "symbols": np.array([", ".join(self._symbols[rows]) for rows in listed], object),
            }
        )

    def _make_families(self, clustered: np.ndarray) -> dict[str, Family]:
        """Every clustering of a condition has the same genes, so the families are made once."""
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
