"""Checks of what the paper says about partition space, which it builds from the GP networks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from coexscale.api.run import Run
from coexscale.reproduction import paper
from coexscale.reproduction.claims import Claim, correlation, equal, true, unchecked
from coexscale.stability.scales import nearest_to_count

_SPACE = "partition_space/gp"
_COARSE_CLUSTERS = 12  # the paper puts all clusterings with up to this many clusters in one group


def check_partition_space(run: Run) -> Iterator[Claim]:
    nodes = run.table(f"{_SPACE}/nodes.parquet").set_index("node")
    edges = run.table(f"{_SPACE}/edges.parquet")
    ends = [nodes.loc[edges[end]].reset_index() for end in ("source", "target")]
    alike = ends[0]["n_clusters"].corr(ends[1]["n_clusters"], method="spearman")
    yield true("Fig. 6", "links join similar cluster counts (ρ above 0.5)", alike, alike > 0.5)
    yield from _groups(run, nodes)
    hub = nodes["condition"][nodes["degree"].idxmax()]
    yield equal("Fig. 6", "condition with the node of highest degree", "Diam", hub)
    for source, part in (("Fig. 6", "coarse"), ("Fig. S13", "joint")):
        links = edges.loc[ends[0][part] & ends[1][part], ["source", "target"]]
        hub = nodes["condition"][np.bincount(links.to_numpy().ravel(), minlength=1).argmax()]
        yield equal(source, f"the same among the {part} nodes alone", "Diam", hub)
    inside = ends[0]["joint"] & ends[1]["joint"]
    pairs = np.array([end["condition"][inside] for end in ends])
    partners = sorted(set(pairs[::-1][pairs == "HS37-25"]))
    yield equal("Fig. S13", "conditions that HS37-25 is linked to there", ["Diam"], partners)
    yield from _interactions(run.table(f"{_SPACE}/network_link_counts.parquet"))


def _groups(run: Run, nodes: pd.DataFrame) -> Iterator[Claim]:
    sweep, groups = run.table(f"{_SPACE}/sweep.parquet"), run.table(f"{_SPACE}/groups.parquet")
    finer = groups[groups["node"].map(nodes["n_clusters"]) > _COARSE_CLUSTERS]
    stated = {
        4: [paper.MILD_HEAT, paper.OXIDATIVE_AND_RELIEF, paper.STRONG],
        2: [tuple(sorted(paper.MILD_HEAT + paper.OXIDATIVE_AND_RELIEF)), paper.STRONG],
    }
    for count, wanted in stated.items():
        row = nearest_to_count(sweep["n_clusters"].to_numpy(), sweep["mean_vi"].to_numpy(), count)
        grouped = finer[finer["markov_time"] == sweep["markov_time"][row]]
        home = grouped.groupby("condition")["group"].agg(lambda group: group.mode()[0])
        for members in wanted:
            commonest = home.reindex(members).mode()[0]
            claim = f"with {count} groups, the conditions of one group"
            together = home.index[home == commonest]
            yield equal("Fig. 6", claim, members, "all" if len(together) == len(home) else together)


def _interactions(counts: pd.DataFrame) -> Iterator[Claim]:
    source = "Fig. S15"
    if not {"physical", "genetic"} <= set(counts["network"]):
        yield unchecked(source, "links to interaction networks", "", "`physical` and `genetic`")
        return
    table = counts.set_index(["network", "condition"])
    physical, genetic = table.loc["physical"], table.loc["genetic"]
    for name, network in (("physical", physical), ("genetic", genetic)):
        yield equal(source, f"most links to the {name} network", "Diam", network["links"].idxmax())
    yield equal(
        source, "strongest links to the physical one", "Diam", physical["mean_ami"].idxmax()
    )
    linked = physical.index[physical["coarse_links"] > 0]
    stated = ["Diam", "HP", "HS25-37", "HS37-25"]
    yield equal(source, "linked to it with at most 50 clusters", stated, linked)
    unlinked = genetic.index[genetic["links"] == 0]
    yield equal(source, "not linked to the genetic network", ["HS29-33-I"], unlinked)
    for column, value in (("links", -0.15), ("mean_ami", 0.37)):
        rho = physical[column].fillna(0).corr(genetic[column].fillna(0), method="spearman")
        yield correlation(source, f"ρ of {column} between the two networks", value, rho)
