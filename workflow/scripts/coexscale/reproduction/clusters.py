"""Checks of what the paper says about its clusterings and their scores."""

from collections.abc import Iterator

import numpy as np

from coexscale.api.run import Run
from coexscale.reproduction import paper
from coexscale.reproduction.claims import Claim, equal, near, same_winner, true, unchecked

_HEAT_SHOCK = "HS25-37"
_GO = "`ontology` and `annotations`"


def check_win_shares(run: Run) -> Iterator[Claim]:
    table = run.table("comparisons/win_shares.parquet").set_index(["first", "second", "score"])
    for (source, first, second), shares in paper.WIN_SHARES.items():
        for score, share in zip(paper.SCORES, shares, strict=True):
            claim = f"{score}: share that {second} wins against {first}"
            if (first, second, score) in table.index:
                row = table.loc[(first, second, score)]
                yield same_winner(source, claim, share, row["second_share"], row["difference"])
            else:
                yield unchecked(source, claim, share, f"{_GO}, BHC and all variants")


def check_heat_shock(run: Run) -> Iterator[Claim]:
    clustering = run.clustering(_HEAT_SHOCK, "cosine")
    sweep = clustering.scales
    for time, count in paper.HEAT_SHOCK_CLUSTERS.items():
        run_count = sweep["n_clusters"][np.log(sweep["markov_time"] / time).abs().idxmin()]
        yield near("Fig. 3", f"clusters at Markov time {time}", count, run_count, 0.1)
    selected = sorted(sweep.query("selected")["n_clusters"])
    yield equal("Fig. 3", "robust scales", paper.HEAT_SHOCK_SELECTED, selected)
    expression = run.table("genes/expression.parquet")
    level = expression[expression["condition"] == _HEAT_SHOCK].groupby("gene")["value"].mean()
    means = sorted(level.groupby(clustering.nearest(2)["cluster"]).mean())
    claim = "two clusters part repressed from induced genes (mean log ratios)"
    yield true("Fig. 3", claim, means, means[0] < 0 < means[-1])

    scores = run.table("cosine/undirected/scores.parquet", _HEAT_SHOCK).set_index("markov_time")
    two = scores.loc[clustering.nearest(2).attrs["markov_time"]]
    yield near("Fig. 4", "homogeneity of two clusters", 0.47, two["homogeneity"], 0.1)
    yield near("Fig. 4", "separation of two clusters", -0.33, two["separation"], 0.1)
    yield near("Fig. 4", "peak homogeneity", 0.93, scores["homogeneity"].max(), 0.1)
    partitions = run.table("cosine/undirected/partitions.parquet", _HEAT_SHOCK)
    sizes = partitions.groupby(["markov_time", "cluster"]).size()
    singletons = (sizes == 1).groupby("markov_time").sum()
    for source, score in (("Fig. 4", "homogeneity"), *(("Fig. 5", s) for s in paper.SCORES[3:])):
        claim = f"singletons left where {score} peaks"
        if scores[score].isna().all():
            yield unchecked(source, claim, 0, _GO)
            continue
        yield equal(source, claim, 0, singletons[scores[score].idxmax()])
        peak = scores["n_clusters"][scores[score].idxmax()]
        is_inside = 2 < peak < scores["n_clusters"].max()
        yield true(source, f"{score} peaks between the finest and coarsest scales", peak, is_inside)


def check_bhc(run: Run) -> Iterator[Claim]:
    nearest = run.table("comparisons/bhc_nearest.parquet")
    counts = nearest.groupby("condition")["bhc_clusters"].first()
    for name, bars in paper.CONDITIONS.items():
        claim = f"{name}: clusters in BHC's best partition"
        yield near("Fig. S9", claim, bars.bhc_clusters, counts.get(name, np.nan), 0.25)
    for distance in paper.DISTANCES:
        rows = nearest[(nearest["distance"] == distance) & (nearest["measure"] == "ami")]
        claim = f"{distance}: the scales nearest to BHC are fine ones (latest Markov time, below 1)"
        yield true("Fig. S9", claim, rows["markov_time"].max(), rows["markov_time"].max() < 1)
