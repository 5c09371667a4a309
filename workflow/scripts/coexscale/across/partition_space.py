"""The network of all conditions' partitions, linked where they group the genes alike."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coexscale.network.edges import largest_component, rows_of
from coexscale.network.sparsify import relaxed_tree
from coexscale.network.tree import spanning_tree
from coexscale.stability.agreement import adjusted_mutual_information, normalised_variation
from coexscale.stability.information import by_size
from coexscale.stability.scales import Sweep, steadiest_per_count
from coexscale.stability.sweep import SweepSettings, sweep
from coexscale.stability.walk import undirected_walk

_FAINTEST = 1e-6  # AMI can be 0 or below, and a walk needs positive weights
_TREE_LIKE_DEGREE = 2


class PartitionSpace:
    """Nodes are numbered by condition, in the order given, and then by Markov time.

    `rule` has the `measure`, the tree's `gamma`, `max_clusters` and `coarse_clusters`.
    """

    def __init__(
        self, sweeps: Mapping[str, Sweep], rule: Mapping[str, Any], threads: int = 1
    ) -> None:
        self._rule, self._threads = rule, threads
        kept = [whole[self._in_range(whole.n_clusters)] for whole in sweeps.values()]
        self.condition = np.repeat(list(sweeps), [len(part.times) for part in kept])
        self.markov_time, self.n_clusters, self.mean_vi, self._labels = (
            np.concatenate([getattr(part, name) for part in kept])
            for name in ("times", "n_clusters", "mean_vi", "labels")
        )
        # The genes that do not change in a condition count as one more cluster there.
        self._labels = np.where(self._labels < 0, self.n_clusters[:, None], self._labels)
        self.coarse = self.n_clusters <= rule["coarse_clusters"]
        ami, self._distances = self._compare(self._labels)
        # Of a condition's coarse nodes with one cluster count, the steadiest has least variation.
        self._steadiest = np.zeros_like(self.coarse)
        for name in sweeps:
            nodes = np.flatnonzero(self.condition == name)
            self._distances[np.ix_(nodes, nodes)] = np.inf
            steadiest = nodes[steadiest_per_count(self.n_clusters[nodes], self.mean_vi[nodes])]
            self._steadiest[steadiest] = self.coarse[steadiest]
        self.edges = relaxed_tree(rows_of(self._distances), len(self.condition), rule["gamma"])
        self.ami = ami[self.edges.source, self.edges.target]
        self.weight = np.maximum(1 - self.edges.distance, _FAINTEST)

    def nodes(self) -> dict[str, np.ndarray]:
        """The nodes as columns. `joint` marks the largest component among the steadiest."""
        size, ends = len(self.condition), np.array([self.edges.source, self.edges.target])
        inside = ends[:, self._steadiest[ends].all(axis=0)]
        joint = largest_component(size, *inside) if inside.size else np.zeros(size, bool)
        copied = ("condition", "markov_time", "n_clusters", "mean_vi", "coarse")
        return {name: getattr(self, name) for name in copied} | {
            "node": np.arange(size),
            "joint": joint,
            "joint_hub": joint & (np.bincount(inside.ravel(), minlength=size) > _TREE_LIKE_DEGREE),
            "degree": np.bincount(ends.ravel(), minlength=size),
        }

    def grouped(self, settings: SweepSettings) -> tuple[np.ndarray, Sweep]:
        """The linked coarse nodes, and the sweep of their graph."""
        inside = self.coarse[self.edges.source] & self.coarse[self.edges.target]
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
        distances[:size, :size], distances[size:, size:] = self._distances, np.inf
        tree = spanning_tree(rows_of(distances)(), len(stacked))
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
        return (counts >= 2) & (counts <= self._rule["max_clusters"])

    def _compare(self, labels: np.ndarray, skip: int = 0) -> tuple[np.ndarray, np.ndarray]:
        if not len(labels):
            return np.zeros((0, 0)), np.zeros((0, 0))
        ami = adjusted_mutual_information(labels, self._threads, skip)
        if self._rule["measure"] == "nvi":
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
