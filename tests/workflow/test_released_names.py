"""What programs written against a release may rely on. Names are only ever added here."""

import inspect
import re

import pytest

import coexscale
from coexscale import cli
from coexscale.orchestration.settings import project_root
from coexscale.settings import config_schema, setting_names
from studies import ROOT

RULES = """
    all all_figures all_tables build_network build_report check_inputs compare_methods
    describe_modules diagnose_networks direct_edges download enrich_clusters everything
    find_modules fit_curves grow_bhc_tree map_partition_space measure_distances overlap_top_lists
    plot_condition plot_details plot_study rank_genes read_annotations read_expression
    read_interactions record_run reproduce_paper score_baselines score_partitions select_genes
    sweep_interactions sweep_network tabulate_clusters test_significance
"""
KEYS = """
    samples outdir values archive gene_list ontology annotations gene_sets networks downloads seed
    threads distances variants stability optimiser limits.rows limits.samples limits.times
    limits.genes limits.unpacked_mb limits.exact_genes limits.bhc_genes filter.top_per_condition
    filter.genes filter.noise_ratio gp.shortest_length gp.longest_length gp.amplitude gp.noise
    response.amplitude network.gamma network.neighbours network.graph.cosine network.graph.gp
    network.graph.response direction.prior_shape direction.prior_scale direction.max_candidates
    sweep.restarts sweep.times_per_decade sweep.time_range sweep.teleportation scales.min_plateau
    scales.max_variation scales.max_scales significance.rewirings significance.restarts
    partition_space.measure partition_space.gamma partition_space.max_clusters
    partition_space.coarse_clusters modules.neighbours modules.min_coherence bhc.concentration
    enrichment.max_q
"""
FLAGS = {
    "init": "--folder --values --force",
    "export": "--clusters --condition --modules --distance --variant --output",
    "run": "--help",
    "example": "--help",
}
_SWEEP = "markov_time n_clusters stability mean_vi selected recommended plateau robustness"
_TERMS = (
    "distance variant markov_time n_clusters cluster term name aspect overlap cluster_size "
    "term_size background_size p_value q_value"
)
_MEMBERS = "gene scale markov_time cluster confidence"
# Beside the Parquet tables of tests/stored, which are listed by being there.
COLUMNS = {
    "genes/left_out.tsv": "gene reason",
    "conditions/heat/scales.tsv": (
        "scale distance variant markov_time n_clusters stability mean_vi plateau robustness "
        "recommended"
    ),
    "conditions/heat/members.tsv": _MEMBERS,
    "conditions/heat/enrichment.tsv": _TERMS,
    "conditions/heat/curves.parquet": "distance variant markov_time cluster time mean sd noise_sd",
    "conditions/heat/gp/directions.parquet": "source target weight probability reverse_probability",
    "conditions/heat/gp/directed/significance.parquet": (
        "markov_time stability null_mean null_sd p_value"
    ),
    "conditions/heat/cosine/directed_csi/sweep.parquet": _SWEEP,
    "modules/members.tsv": _MEMBERS,
    "modules/overview.tsv": "scale module genes mean_confidence holds_in top_terms",
    "networks/simulated/interactions.parquet": "source target",
    "networks/simulated/sweep.parquet": _SWEEP,
    "networks/simulated/partitions.parquet": "markov_time gene cluster confidence",
    "partition_space/gp/nodes.parquet": (
        "node condition markov_time n_clusters joint joint_hub coarse degree mean_vi"
    ),
    "partition_space/gp/edges.parquet": "source target ami weight",
    "partition_space/gp/sweep.parquet": _SWEEP,
    "partition_space/gp/groups.parquet": "markov_time node condition group",
    "partition_space/gp/network_links.parquet": (
        "network markov_time n_clusters node condition node_clusters ami"
    ),
    "partition_space/gp/network_link_counts.parquet": (
        "network condition links coarse_links mean_ami"
    ),
}
OTHER_PATHS = """
    report.html run.json modules.tsv modules/modules.gmt inputs/checked.txt figures/entropy.svg
    figures/partition_space.svg conditions/heat/clusters.tsv conditions/heat/clusters.gmt
    conditions/heat/gp/network.graphml conditions/heat/figures/sweeps.svg
    conditions/heat/figures/profiles.pdf
"""


def test_python_names():
    def parameters(function):
        return " ".join(inspect.signature(function).parameters)

    assert parameters(coexscale.cluster) == "frame times distance settings"
    assert parameters(coexscale.load) == "outdir"
    assert parameters(coexscale.Run.clustering) == "self condition distance variant"
    assert parameters(coexscale.Run.table) == "self name condition"
    assert parameters(coexscale.Clustering.nearest) == "self n_clusters"
    run = coexscale.load(ROOT / "tests/stored/format1")
    assert {"conditions", "modules", "record", "outdir"} <= set(dir(run))
    assert {"clusters", "recommended", "scales", "genes", "excluded"} <= set(dir(run.modules()))
    assert issubclass(coexscale.InputError, ValueError)
    assert project_root() == ROOT


def test_config_keys():
    assert set(KEYS.split()) <= set(setting_names(config_schema()))


def test_rule_names(study):
    assert set(RULES.split()) <= set(re.findall(r"^\w+", study.run("--list-rules"), re.M))


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


def test_paths_and_columns(study):
    stored = coexscale.load(ROOT / "tests/stored/format1")
    names = (str(path.relative_to(stored.outdir)) for path in stored.outdir.rglob("*.parquet"))
    wanted = {name: list(stored.table(name)) for name in names}
    for name, columns in (wanted | {k: v.split() for k, v in COLUMNS.items()}).items():
        if name.endswith(".tsv"):
            found = (study.outdir / name).read_text().splitlines()[0].split("\t")
        else:
            found = list(study.table(name))
        assert found[: len(columns)] == columns, name
    assert [name for name in OTHER_PATHS.split() if not (study.outdir / name).is_file()] == []
