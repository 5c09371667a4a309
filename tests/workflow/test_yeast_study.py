"""The paper's own data, where it is at hand."""

import igraph
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from coexscale import load
from coexscale.distances.catalogue import make_distance
from coexscale.evaluation.bhc import grow_tree
from coexscale.evaluation.scores import Clusters, cosine_scores
from coexscale.gp.model import HyperparameterRanges
from coexscale.network.build import GraphSettings, build_network
from coexscale.profiles import Profiles
from coexscale.results.expression import read_profiles
from coexscale.stability.optimise import optimise
from coexscale.stability.sweep import SweepSettings, stability_of, sweep
from coexscale.stability.walk import undirected_walk
from independent import multistart_evidence, stacked
from studies import ROOT, Study, reference_data


@pytest.fixture(scope="module")
def filtered(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("yeast"))
    archive = reference_data("gasch2000/Gasch_2000_PMID_11102521.zip")
    study.configure(samples=str(ROOT / "config/gasch2000_samples.tsv"), archive=str(archive))
    return study.make("genes/selected.parquet")


@pytest.fixture(scope="module")
def paper_genes():
    return reference_data("gasch2000/paper_genes.txt").read_text().split()


@pytest.fixture(scope="module")
def profiles(filtered, paper_genes):
    run = load(filtered.outdir)
    genes, expression = run.model.genes, run.stored("inputs/expression")
    is_papers = np.isin(genes, paper_genes)
    return {name: read_profiles(expression, name, genes)[is_papers] for name in run.conditions}


def network(name, profiles):
    return build_network(make_distance(name, profiles, {}), GraphSettings(), threads=2)


@pytest.fixture(scope="module")
def heat_shock(profiles):
    edges, weights = network("cosine", profiles["HS25-37"])
    return undirected_walk(2000, edges.source, edges.target, weights)


def test_the_filter_finds_the_papers_genes(filtered, paper_genes):
    assert filtered.table("genes/selected.parquet")["gene"].isin(paper_genes).sum() >= 1850


@pytest.mark.parametrize(("name", "tolerance"), [("cosine", 0.03), ("gp", 0.15)])
def test_densities_are_the_papers(profiles, name, tolerance):
    paper = pd.read_csv(reference_data("reference/paper_figures.tsv"), sep="\t", index_col=0)
    densities = {
        condition: len(network(name, condition_profiles)[0]) / 1999000
        for condition, condition_profiles in profiles.items()
    }
    assert densities == pytest.approx(paper[f"density_{name}"].to_dict(), rel=tolerance)


def test_gp_edges_reach_a_multistart_optimiser(profiles):
    z_scores = profiles["HS25-37"].z_scored()
    edges = network("gp", z_scores)[0][np.arange(0, 2000, 100)]
    evidence = [
        [
            multistart_evidence(*stacked(z_scores.times, z_scores.means[rows]), z_scores.times)
            for rows in ([i, j], i, j)
        ]
        for i, j in zip(edges.source, edges.target, strict=True)
    ]
    error = np.log(1 / edges.distance - 1) - np.array(evidence) @ [1, -1, -1]
    assert np.mean(abs(error) < 0.02) >= 0.95


def test_heat_shock_has_the_papers_scales(profiles, heat_shock):
    swept = sweep(heat_shock, SweepSettings(), threads=2)
    rows = [abs(np.log(swept.times / time)).argmin() for time in (0.01, 0.1, 1, 12, 25)]
    assert swept.n_clusters[rows[:4]] == pytest.approx([495, 98, 14, 2], rel=0.1)
    # The paper has one cluster at t = 25, whose stability is 0. Two clusters do better.
    assert swept.n_clusters[rows[4]] == 2 and swept.stability[rows[4]] > 0.01
    homogeneity, separation = cosine_scores(Clusters(swept.labels), profiles["HS25-37"].shapes())
    scores = homogeneity[rows[3]], separation[rows[3]], homogeneity.max()
    assert scores == pytest.approx((0.47, -0.33, 0.93), abs=0.03)


def test_restarts_that_stop_once_they_settle_match_igraph(heat_shock):
    swept, walk = sweep(heat_shock, SweepSettings(fewest_restarts=8), threads=2), heat_shock
    graph = igraph.Graph(2000, np.c_[walk.source, walk.target].tolist())
    for time, stability in zip(swept.times[::12], swept.stability[::12], strict=True):
        runs = (graph.community_leiden("modularity", walk.edge_flow, 1 / time) for _ in range(30))
        best = max(graph.modularity(run.membership, walk.edge_flow, 1 / time) for run in runs)
        assert stability >= 1 - time + time * best - 0.01


def test_exact_stability_reaches_pygenstability(heat_shock):
    stability, times = (
        stability_of(heat_shock, SweepSettings(exact=True)),
        np.array([0.01, 0.1, 1, 5]),
    )
    reached = [
        stability.of(optimise(stability, t, 100, 0).labels, times)[k] for k, t in enumerate(times)
    ]
    assert (np.array(reached) >= [0.9915, 0.9552, 0.7983, 0.6100]).all()


@pytest.mark.parametrize("genes", [250, 500])
def test_bhc_resembles_bioconductors(genes):
    table = pd.read_csv(reference_data("reference/diamide_z2000.tsv"), sep="\t", index_col=0)[
        :genes
    ]
    bioconductor = pd.read_csv(reference_data(f"reference/bhc_{genes}_labels.tsv"), sep="\t")[
        "cluster"
    ]
    tree = grow_tree(
        Profiles.from_matrix([float(c[1:]) for c in table], table.to_numpy()),
        HyperparameterRanges(),
    )
    assert (
        adjusted_mutual_info_score(tree.best_partition(), bioconductor, average_method="max") > 0.6
    )
