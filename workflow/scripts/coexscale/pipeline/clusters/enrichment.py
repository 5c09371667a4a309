"""The terms that are enriched in groups of genes, and the stage that finds a condition's."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse

from coexscale.evaluation.enrichment import Family, fold_terms
from coexscale.pipeline.job import Job, Outputs
from coexscale.results import schemas
from coexscale.results.run_tables import RunTables
from coexscale.results.sweeps import Partition
from coexscale.results.tables import from_parts, positions, rows_of


def enrich_clusters(job: Job) -> Outputs:
    """Test the selected clusterings and, for `other_enrichment`, the others in the report."""
    enricher = Enricher(job, job.chosen.genes, job.chosen.is_clustered)
    selected, others = list[dict](), list[dict]()
    for sweep in job.sweeps_of(job.condition):
        key = {"distance": sweep.distance, "variant": sweep.variant}
        for partition in sweep.displayed:
            parts = selected if partition.is_selected else others
            parts += [key | part for part in enricher.parts([partition])]
    table, other_table = (from_parts(schemas.ENRICHMENT, parts) for parts in (selected, others))
    return {
        "enrichment.parquet": table,
        "enrichment.tsv": table,
        "other_enrichment.parquet": other_table,
    }


class Enricher:
    """Tests groups of `genes` against those of them that are `clustered`, or against all usable."""

    def __init__(
        self, run: RunTables, genes: np.ndarray, clustered: np.ndarray | slice = slice(None)
    ) -> None:
        rule, usable = run.settings["enrichment"], run.model.genes
        self._genes, self._symbols, self._max_q = genes, run.symbols(genes), rule["max_q"]
        self._annotation, self._rows = run.annotation(usable), positions(usable, genes)
        background = np.full(len(usable), rule["background"] == "tested")
        background[self._rows[clustered]] = True
        self._sources, self._families = self._annotation.sources, []
        for source in sorted(set(self._sources)):
            terms = np.flatnonzero(self._sources == source)
            sizes = None if source == "gene_set" else (rule["min_size"], rule["max_size"])
            family = Family(self._annotation.matrix[:, terms], background, sizes)
            self._families.append((terms, family))

    def parts(self, partitions: Iterable[Partition]) -> list[dict]:
        """A table part for each clustering and cluster with terms, best term first."""
        return [
            {"markov_time": partition.markov_time, "n_clusters": len(partition.sizes)} | part
            for partition in partitions
            for part in self.terms(partition.labels, partition.surest_first)
        ]

    def terms(self, labels: np.ndarray, order: np.ndarray) -> Iterator[dict]:
        """A part for each label with terms, over all collections. Genes are listed in `order`."""
        usable_labels = np.full(self._annotation.matrix.shape[0], -1)
        usable_labels[self._rows] = labels
        tables = []
        for terms, family in self._families:
            table = family.enriched(usable_labels, self._max_q)
            tables.append(table | {"term": terms[table["term"]]})
        if not tables:
            return
        enriched = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        for cluster in np.unique(enriched["cluster"]):
            rows = np.flatnonzero(enriched["cluster"] == cluster)
            part = rows_of(enriched, rows[np.argsort(enriched["p_value"][rows], kind="stable")])
            yield part | self._described(part, order[labels[order] == cluster])

    def _described(self, part: dict, members: np.ndarray) -> dict:
        matrix = self._annotation.matrix[self._rows[members]][:, part["term"]]
        hits = sparse.csr_array(matrix.T).sorted_indices()
        about = rows_of(self._annotation.terms, part["term"])
        heads = fold_terms(hits, about["name"].tolist())
        listed = np.split(members[hits.indices], hits.indptr[1:-1])
        return about | {
            "cluster": part["cluster"] + 1,
            "source": self._sources[part["term"]],
            "folded_under": np.where(heads == np.arange(len(heads)), "", about["term"][heads]),
            "genes": np.array([", ".join(self._genes[rows]) for rows in listed], object),
            "symbols": np.array([", ".join(self._symbols[rows]) for rows in listed], object),
        }
