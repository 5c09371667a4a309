"""Checks of what the paper says about its gene filter and the structure of its networks."""

from collections.abc import Iterator

import pandas as pd

from coexscale.api.run import Run
from coexscale.reproduction import paper
from coexscale.reproduction.claims import Claim, correlation, equal, near, true, unchecked

_ESR = "the gene set `esr`"


def check_networks(run: Run) -> Iterator[Claim]:
    tops = run.table("diagnostics/top_lists.parquet").query("first == second").set_index("first")
    networks = run.table("diagnostics/networks.parquet").set_index(["distance", "condition"])
    esr = tops.query("gene_set == 'esr'")["selected"]
    by_distance = {d: networks.loc[d].assign(esr_genes=esr) for d in paper.DISTANCES}
    yield from _table_s1(by_distance, has_esr=len(esr) > 0)
    yield from _figure_2(**by_distance)
    yield from _figure_s1(run)
    yield from _figure_s2(**by_distance)
    selected = tops.query("gene_set == ''")["selected"]
    for name, bars in paper.CONDITIONS.items():
        claim = f"{name}: top-1,000 genes among the final 2,000"
        yield near("Fig. S17", claim, bars.top_list_selected, selected[name], 0.1)
    yield equal("Fig. S17", "largest contributor", "Diam", selected.idxmax())


def _table_s1(by_distance: dict[str, pd.DataFrame], has_esr: bool) -> Iterator[Claim]:
    for (first, second), values in paper.PROPERTY_CORRELATIONS.items():
        for (distance, table), value in zip(by_distance.items(), values, strict=True):
            claim = f"{distance}: ρ({first}, {second})"
            if second == "esr_genes" and not has_esr:
                yield unchecked("Table S1", claim, value, _ESR)
            else:
                rho = table[first].corr(table[second], method="spearman")
                yield correlation("Table S1", claim, value, rho)


def _figure_2(cosine: pd.DataFrame, gp: pd.DataFrame) -> Iterator[Claim]:
    source, rate = "Fig. 2", "relative_entropy_rate"
    yield near(source, "normalised entropy rate of Diam, cosine", 0.53, cosine[rate]["Diam"], 0.1)
    higher = (cosine[rate] > gp[rate]).sum()
    yield equal(source, "conditions where cosine has the higher rate", 6, higher)
    largest = sorted(pd.concat([cosine[rate], gp[rate]]).nlargest(2).index)
    yield equal(source, "largest normalised rates", ["HS29-33-II", "HS29-33-III"], largest)
    for name, table, value in (("cosine", cosine, -0.83), ("gp", gp, -0.51)):
        rho = table[rate].corr(table["weight_cv"], method="spearman")
        yield correlation(source, f"{name}: ρ(weight_cv, normalised rate)", value, rho)
    kept = "entropy_rate_correlation"
    claim = "whose per-gene rates anticorrelate with the full matrix"
    yield equal(source, f"GP networks {claim}", [], gp.index[gp[kept] < 0])
    yield equal(
        source, f"cosine networks {claim}", ["HP", "HS30-37"], cosine.index[cosine[kept] < 0]
    )
    local = pd.concat([cosine, gp])["entropy_correlation"]
    yield equal(source, "networks whose per-gene entropies do so", len(local), (local < 0).sum())


def _figure_s1(run: Run) -> Iterator[Claim]:
    pairs = run.table("diagnostics/pairs.parquet").query("first_distance == second_distance")
    pairs = pairs[pairs["first_distance"].isin(paper.DISTANCES)]
    yield near("Fig. S1", "smallest Jaccard distance", 0.98, pairs["jaccard"].min(), 0.02)
    leaves = [run.conditions.index(name) for name in ("HP", "Menad")]
    merges = run.table("diagnostics/dendrogram.parquet")
    for distance in paper.DISTANCES:
        members = {leaf: [leaf] for leaf in range(len(run.conditions))}
        for merge in merges[merges["distance"] == distance].itertuples():
            members[merge.node] = members[merge.left] + members[merge.right]
        group = next(group for group in members.values() if set(leaves) <= set(group))
        claim = f"{distance}: HP and Menad join in a branch, but not as its first pair"
        names = sorted(run.conditions[leaf] for leaf in group)
        yield true("Fig. S1", claim, names, 2 < len(group) < len(run.conditions))
    largest = pairs["weight_pearson"].max()
    yield correlation("Fig. S5", "largest correlation of two weight matrices", 0.5, largest)


def _figure_s2(cosine: pd.DataFrame, gp: pd.DataFrame) -> Iterator[Claim]:
    source = "Fig. S2"
    for name, bars in paper.CONDITIONS.items():
        density = cosine["density"][name]
        yield near(source, f"{name}: cosine density", bars.cosine_density, density, 0.03)
        yield near(source, f"{name}: GP density", bars.gp_density, gp["density"][name], 0.15)
    densest = cosine["density"].nlargest(4).index
    yield equal(source, "densest cosine networks", ["Menad", "Diam", "HP", "HS25-37"], densest)
    longer = (cosine["path_length"] > gp["path_length"]).sum()
    yield equal(source, "conditions where cosine has the longer paths", len(gp), longer)
