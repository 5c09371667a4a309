"""The network of all conditions' partitions, linked where they group the genes alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from coexscale.network.components import largest_component
from coexscale.network.edges import Edges, rows_of
from coexscale.network.sparsify import relaxed_tree
from coexscale.network.tree import spanning_tree
from coexscale.stability.agreement import adjusted_mutual_information, normalised_variation
from coexscale.stability.information import by_size
from coexscale.stability.scales import Sweep, steadiest_per_count
from coexscale.stability.sweep import SweepSettings, sweep
from coexscale.stability.walk import undirected_walk

_FAINTEST = 1e-6  # AMI can be 0 or below, and a walk needs positive weights


@dataclass(frozen=True)
class SpaceSettings:
    measure: str = "ami"
    gamma: float = 0.0022
    max_clusters: int = 500
    coarse_clusters: int = 50


class PartitionSpace:
    """Nodes are numbered by condition, in the order given, and then by Markov time."""

    def __init__(
        self, sweeps: Mapping[str, Sweep], settings: SpaceSettings, threads: int = 1
    ) -> None:
        self.settings, self._threads = settings, threads
        self.conditions = list(sweeps)
        kept = [whole[self._in_range(whole.n_clusters)] for whole in sweeps.values()]
        self.condition = np.repeat(list(sweeps), [len(part.times) for part in kept])
        self.markov_time, self.n_clusters, self.mean_vi, self._labels = (
            np.concatenate([getattr(part, name) for part in kept])
            for name in ("times", "n_clusters", "mean_vi", "labels")
        )
        # The genes that do not change in a condition count as one more cluster there.
        self._labels = np.where(self._labels < 0, self.n_clusters[:, None], self._labels)
        self.coarse = self.n_clusters <= settings.coarse_clusters
        ami, self._distances = self._compare(self._labels)
        for name in sweeps:
            nodes = np.flatnonzero(self.condition == name)
            self._distances[np.ix_(nodes, nodes)] = np.inf
        self.edges = relaxed_tree(rows_of(self._distances), len(self.condition), settings.gamma)
        self.ami = ami[self.edges.source, self.edges.target]
        self.weight = np.maximum(1 - self.edges.distance, _FAINTEST)

    def degrees(self, members: np.ndarray) -> np.ndarray:
        """Each member's number of links to other members. Other nodes get 0."""
        inside = self.edges[self._among(members)]
        return np.bincount(np.r_[inside.source, inside.target], minlength=len(members))

    def joint(self) -> np.ndarray:
        """A mask of the largest component among the steadiest coarse nodes.

        The steadiest node of a condition and cluster count is the one with the least variation.
        """
        steadiest = np.zeros(len(self.condition), bool)
        for name in self.conditions:
            nodes = np.flatnonzero((self.condition == name) & self.coarse)
            rows = steadiest_per_count(self.n_clusters[nodes], self.mean_vi[nodes])
            steadiest[nodes[rows]] = True
        inside = self.edges[self._among(steadiest)]
        if not len(inside):
            return np.zeros_like(steadiest)
        return largest_component(len(steadiest), inside.source, inside.target)

    def grouped(self, settings: SweepSettings) -> tuple[np.ndarray, Sweep]:
        """The linked coarse nodes, and the sweep of their graph."""
        inside = self._among(self.coarse)
        edges = self.edges[inside]
        nodes, ends = np.unique([edges.source, edges.target], return_inverse=True)
        if not len(nodes):
            return nodes, Sweep.empty()
        walk = undirected_walk(len(nodes), ends[0], ends[1], self.weight[inside])
        return nodes, sweep(walk, settings, self._threads)

    def attach(
        self, network: Sweep, network_genes: np.ndarray, space_genes: np.ndarray
    ) -> dict[str, np.ndarray]:
        """The links of a network's partitions in the spanning tree of the enlarged space.

        `network_genes` and `space_genes` are the columns of the common genes in each one's labels.
        """
        size = len(self.condition)
        added = np.array([by_size(labels[network_genes]) for labels in network.labels])
        kept = self._in_range(added.max(axis=1, initial=0) + 1)
        stacked = np.array(
            [*(by_size(labels[space_genes]) for labels in self._labels), *added[kept]]
        )
        ami, distances = self._compare(stacked, skip=size)

        def rows() -> Iterator[np.ndarray]:
            yield from rows_of(self._distances)()
            for earlier, row in enumerate(distances[size:]):
                yield np.r_[row[:size], np.full(earlier, np.inf)]

        tree: Edges = spanning_tree(rows(), len(stacked))
        links = tree[tree.target >= size]
        return {
            "markov_time": network.times[kept][links.target - size],
            "n_clusters": added[kept].max(axis=1, initial=0)[links.target - size] + 1,
            "node": links.source,
            "condition": self.condition[links.source],
            "node_clusters": self.n_clusters[links.source],
            "ami": ami[links.target, links.source],
        }

    def _in_range(self, counts: np.ndarray) -> np.ndarray:
        return (counts >= 2) & (counts <= self.settings.max_clusters)

    def _among(self, members: np.ndarray) -> np.ndarray:
        return members[self.edges.source] & members[self.edges.target]

    def _compare(self, labels: np.ndarray, skip: int = 0) -> tuple[np.ndarray, np.ndarray]:
        if not len(labels):
            return np.zeros((0, 0)), np.zeros((0, 0))
        ami = adjusted_mutual_information(labels, self._threads, skip)
        if self.settings.measure == "nvi":
            return ami, normalised_variation(labels, self._threads, skip)
        return ami, 1 - ami


def count_links(links: Mapping[str, np.ndarray], condition: str, coarse_clusters: int) -> dict:
    to_condition = links["condition"] == condition
    is_coarse = np.maximum(links["n_clusters"], links["node_clusters"]) <= coarse_clusters
    return {
        "condition": condition,
        "links": to_condition.sum(),
        "coarse_links": (to_condition & is_coarse).sum(),
        "mean_ami": links["ami"][to_condition].mean() if to_condition.any() else np.nan,
    }
