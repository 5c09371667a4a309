"""Each stage beside its peer, on one thread and the same input. `speed.py [RESULTS]`.

RESULTS is a finished run, of which HS25-37 or else the first condition is used. Without it the
input is simulated. The exit status is 1 if any answer disagrees with its peer's.
"""

import random
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import GPy
import igraph
import numpy as np
from common import print_table, simulated_profiles, timed
from pygenstability import constructors, pygenstability
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score
from threadpoolctl import threadpool_limits

from coexscale import load
from coexscale.distances.catalogue import make_distance
from coexscale.distances.gp import GaussianProcessDistance
from coexscale.evaluation.bhc import grow_tree
from coexscale.genes.ranking import likelihood_ratios
from coexscale.gp.model import HyperparameterRanges, fit
from coexscale.gp.pairs import pair_evidence
from coexscale.network.build import GraphSettings, build_network
from coexscale.profiles import Profiles
from coexscale.simulate import simulate
from coexscale.stability.agreement import adjusted_mutual_information
from coexscale.stability.information import by_size
from coexscale.stability.optimise import optimise
from coexscale.stability.sweep import SweepSettings, stability_of
from coexscale.stability.walk import Walk, undirected_walk

MARKOV_TIMES = np.array([0.01, 0.1, 1, 5])
RESTARTS = 100
PEER_FITS = 100
SHORT_REPEATS = 20  # one linearised run takes a quarter of a second, too short to time


@dataclass(frozen=True)
class Race:
    """Seconds for one unit of work."""

    stage: str
    peer: str
    seconds: float
    peer_seconds: float
    answers: str
    agree: bool


def sweep_races(walk: Walk, exact: bool) -> Iterator[Race]:
    """Our time includes the decomposition, the polish and the variation; a peer's does not."""

    def our_stabilities() -> np.ndarray:
        fresh = stability_of(walk, SweepSettings(exact=exact))
        optima = [optimise(fresh, time, RESTARTS, 0).labels for time in MARKOV_TIMES]
        return np.array([fresh.of(labels, MARKOV_TIMES)[k] for k, labels in enumerate(optima)])

    stability = stability_of(walk, SweepSettings(exact=exact))
    optimise(stability, 1.0, 2, 0)
    repeats = [timed(our_stabilities) for _ in range(1 if exact else SHORT_REPEATS)]
    values, seconds = repeats[0][0], float(np.mean([took for _, took in repeats]))
    peers = {"PyGenStability": pygenstability_restarts(walk, exact, 3 if exact else RESTARTS)}
    if not exact:
        peers["igraph Leiden"] = igraph_restarts(walk)
    for peer, restarts in peers.items():
        peer_values, peer_seconds = np.full(len(MARKOV_TIMES), -np.inf), []
        for k, labels, took in restarts:
            peer_values[k] = max(peer_values[k], stability.of(by_size(labels), MARKOV_TIMES)[k])
            peer_seconds.append(took)
        yield Race(
            f"{'exact' if exact else 'linearised'} sweep, a restart",
            f"{peer}, best of {len(peer_seconds) // len(MARKOV_TIMES)}",
            seconds / (RESTARTS * len(MARKOV_TIMES)),
            float(np.mean(peer_seconds)),
            "r "
            + ", ".join(f"{a:.4f} / {b:.4f}" for a, b in zip(values, peer_values, strict=True)),
            all(values >= peer_values - (0.01 if peer == "igraph Leiden" else 1e-4)),
        )


def pygenstability_restarts(
    walk: Walk, exact: bool, restarts: int
) -> Iterator[tuple[int, np.ndarray, float]]:
    graph = sparse.csr_matrix((walk.edge_flow * len(walk), (walk.source, walk.target)))
    name = "continuous_normalized" if exact else "linearized"
    constructor = constructors.load_constructor(name, graph, exp_comp_mode="spectral")
    for k, time in enumerate(MARKOV_TIMES):
        data = constructor.get_data(time)
        problem = (*pygenstability._to_indices(data["quality"]), data["null_model"], 0.0)
        for restart in range(restarts):
            (_, labels), took = timed(pygenstability._optimise, restart, *problem)
            yield k, np.array(labels), took


def igraph_restarts(walk: Walk) -> Iterator[tuple[int, np.ndarray, float]]:
    once = walk.source < walk.target
    graph = igraph.Graph(len(walk), np.c_[walk.source[once], walk.target[once]].tolist())
    weights = walk.edge_flow[once].tolist()
    random.seed(0)
    for k, time in enumerate(MARKOV_TIMES):
        for _ in range(RESTARTS):
            communities, took = timed(graph.community_leiden, "modularity", weights, 1 / time)
            yield k, np.array(communities.membership), took


def gpy_fit(times: np.ndarray, values: np.ndarray, ranges: HyperparameterRanges) -> GPy.Model:
    """One start, as GPy is usually run. The values have a row per gene."""
    x, lengths = np.tile(times, len(values))[:, None], ranges.lengths(times)
    kernel = GPy.kern.RBF(1, lengthscale=np.sqrt(np.prod(lengths)))
    model = GPy.models.GPRegression(x, values.reshape(-1, 1), kernel, noise_var=0.1)
    kernel.lengthscale.constrain_bounded(*lengths, warning=False)
    kernel.variance.constrain_bounded(*ranges.amplitude, warning=False)
    model.likelihood.variance.constrain_bounded(*np.square(ranges.noise), warning=False)
    model.optimize()
    return model


def against_gpy(evidence: np.ndarray, gpy_evidence: np.ndarray) -> tuple[str, bool]:
    lead = evidence - gpy_evidence
    answers = (
        f"{np.mean(abs(lead) < 0.02):.0%} equal to 0.02 nats, {np.mean(lead >= 0.02):.0%} higher"
    )
    return answers, bool(np.mean(lead > -0.02) >= 0.95)


def distance_race(profiles: Profiles) -> Race:
    """Ours is the whole matrix and the refined network; GPy's is extrapolated from a few pairs."""

    def network() -> tuple[np.ndarray, np.ndarray]:
        distance = GaussianProcessDistance(profiles, HyperparameterRanges())
        edges, _ = build_network(distance, GraphSettings())
        return edges.source, edges.target

    z_scores = profiles.z_scored()
    fit(z_scores[:1], HyperparameterRanges())
    (source, target), seconds = timed(network)
    chosen = np.random.default_rng(0).choice(len(source), PEER_FITS)
    ends = np.c_[source, target][chosen]
    fits = [
        timed(gpy_fit, profiles.times, z_scores.means[pair], HyperparameterRanges())
        for pair in ends
    ]
    gpy_evidence = np.array([model.log_likelihood() for model, _ in fits])
    return Race(
        "GP distance, a pair",
        f"GPy, extrapolated from {PEER_FITS} pairs",
        seconds / (len(profiles) * (len(profiles) - 1) / 2),
        float(np.mean([took for _, took in fits])),
        *against_gpy(
            pair_evidence(z_scores, ends[:, 0], ends[:, 1], HyperparameterRanges()), gpy_evidence
        ),
    )


def ranking_race(profiles: Profiles) -> Race:
    """GPy cannot bound σ²/a, so only the genes whose fit stays in that range are compared."""
    profiles = profiles.with_origin().z_scored()
    ratios, seconds = timed(likelihood_ratios, profiles)
    ranges = HyperparameterRanges(shortest_length=1, amplitude=(1e-3, 1e2), noise=(1e-3, 10))
    fits = [timed(gpy_fit, profiles.times, profiles.means[[k]], ranges) for k in range(PEER_FITS)]
    white_noise = -len(profiles.times) / 2 * np.log(2 * np.pi * np.e * profiles.means[0].var())
    gpy_ratios = np.maximum([model.log_likelihood() - white_noise for model, _ in fits], 0)
    inside = [1e-3 <= m.likelihood.variance[0] / m.kern.variance[0] <= 1e2 for m, _ in fits]
    return Race(
        "gene ranking, a gene",
        "GPy",
        seconds / len(profiles),
        float(np.mean([took for _, took in fits])),
        *against_gpy(ratios[:PEER_FITS][inside], gpy_ratios[inside]),
    )


def ami_race(walk: Walk) -> Race:
    stability, seeds = stability_of(walk, SweepSettings()), np.arange(11, dtype=np.uint64)
    labels = np.vstack([stability.restart(t, seeds)[0] for t in np.geomspace(0.01, 10, 80)])
    adjusted_mutual_information(labels[:2])
    matrix, seconds = timed(adjusted_mutual_information, labels)
    pairs = np.random.default_rng(0).permutation(list(combinations(range(len(labels)), 2)))[:300]
    peer_values, peer_seconds = timed(
        lambda: [adjusted_mutual_info_score(*labels[pair], average_method="max") for pair in pairs]
    )
    error = abs(matrix[tuple(pairs.T)] - peer_values).max()
    return Race(
        f"AMI matrix of {len(labels)} partitions, a pair",
        f"scikit-learn, on {len(pairs)} pairs",
        seconds / (len(labels) * (len(labels) - 1) / 2),
        peer_seconds / len(pairs),
        f"equal to {error:.0e}",
        error < 1e-9,
    )


def load_profiles() -> Profiles:
    if len(sys.argv) < 2:
        print("The input is simulated.\n")
        return simulated_profiles(simulate(cluster_size=160, flat_genes=80, noise=0.5))["heat"]
    conditions = load(sys.argv[1]).selection.conditions()
    profiles = conditions.get("HS25-37", next(iter(conditions.values()))).linked().profiles
    return Profiles.from_matrix(profiles.times, profiles.filled())


def duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-4 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def main() -> int:
    profiles = load_profiles()
    distance = make_distance("cosine", profiles, {})
    edges, weights = build_network(distance, GraphSettings())
    walk = undirected_walk(distance.size, edges.source, edges.target, weights)
    races = [*sweep_races(walk, exact=False), *sweep_races(walk, exact=True)]
    races += [distance_race(profiles), ranking_race(profiles), ami_race(walk)]
    rows = (
        (
            r.stage,
            duration(r.seconds),
            r.peer,
            duration(r.peer_seconds),
            f"{r.peer_seconds / r.seconds:,.0f}×",
            r.answers,
        )
        for r in races
    )
    print_table(("stage", "coexscale", "peer", "its time", "ratio", "answers, ours first"), rows)
    for genes in (500, len(profiles)):
        seconds = timed(grow_tree, profiles[:genes], HyperparameterRanges())[1]
        print(f"BHC on {genes} genes: {duration(seconds)}")
    for race in races:
        if not race.agree:
            print(f"The answers disagree: {race.stage}, against {race.peer}.")
    return int(not all(race.agree for race in races))


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
