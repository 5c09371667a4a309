"""The whole reproduction table."""

import re
from collections.abc import Iterator

from coexscale.api.run import Run
from coexscale.errors import InputError
from coexscale.pipeline.job import Job, Outputs
from coexscale.reproduction import paper
from coexscale.reproduction.claims import Claim, true, unchecked
from coexscale.reproduction.clusters import check_bhc, check_heat_shock, check_win_shares
from coexscale.reproduction.networks import check_networks
from coexscale.reproduction.partition_space import check_partition_space


def reproduce_paper(job: Job) -> Outputs:
    claims = reproduction_table(Run(job.outdir))
    return {"reproduction.tsv": [Claim._fields, *claims], "reproduction.md": as_markdown(claims)}


def reproduction_table(run: Run) -> list[Claim]:
    """Every claim, in the paper's order: those of its tables and then those of its figures."""
    distances = set(run.record["config"]["distances"])
    if set(run.conditions) != set(paper.CONDITIONS) or not distances >= set(paper.DISTANCES):
        raise InputError(
            f"{run.outdir} is not the paper's study: the table needs its 11 conditions and the "
            "distances cosine and gp. Run with `--configfile config/gasch2000.yaml`."
        )
    checks = (check_win_shares, check_networks, check_heat_shock, check_bhc, _check_stress_genes)
    claims = [claim for check in (*checks, check_partition_space) for claim in check(run)]
    return sorted(claims, key=_place)


def _check_stress_genes(run: Run) -> Iterator[Claim]:
    splits = run.table("diagnostics/gene_sets.parquet").query("gene_set == 'esr'")
    for distance, measure in (("cosine", "entropy_rate"), ("gp", "entropy")):
        claim = f"{distance}: ESR genes' {measure} ranks agree more across conditions (p < 0.05)"
        rows = splits[(splits["distance"] == distance) & (splits["measure"] == measure)]
        if rows.empty:
            yield unchecked("Fig. S8", claim, "stated", "the gene set `esr`")
        for row in rows.itertuples():
            result = f"ρ {row.inside:.3f} against {row.outside:.3f}, p = {row.p_value:.2g}"
            yield true("Fig. S8", claim, result, row.inside > row.outside and row.p_value < 0.05)


def _place(claim: Claim) -> tuple[bool, bool, int]:
    number = int(re.sub(r"\D", "", claim.source))
    return claim.source.startswith("Fig"), " S" in claim.source, number


def as_markdown(claims: list[Claim]) -> str:
    rows = [Claim._fields, ["---"] * len(Claim._fields), *claims]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)
