"""The stage that chooses the genes to cluster, and says whether there is any signal."""

import logging
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coexscale.genes import ranking as by_rank
from coexscale.genes.course import FEWEST_TIMES
from coexscale.genes.pattern import SHUFFLES, pattern_p_value
from coexscale.genes.testing import bonferroni_p_values, q_values
from coexscale.inputs.limits import require_few_enough
from coexscale.notes import Notes
from coexscale.profiles import Profiles
from coexscale.results import schemas
from coexscale.results.expression import (
    CLUSTERED,
    NO_CHANGE,
    NOT_MEASURED,
    TOO_FEW,
    TWO_TIMES,
    read_profiles,
)
from coexscale.results.legend import reworded
from coexscale.results.means import Model
from coexscale.results.tables import (
    Table,
    from_parts,
    make_table,
    positions,
    read_columns,
    read_table,
    row_groups,
)
from coexscale.results.writing import Outputs
from coexscale.settings import Settings
from coexscale.text.stored import notes_table

log = logging.getLogger(__name__)

FEWEST_GENES = 3


@dataclass(frozen=True)
class _Tests:
    """The test that chooses the genes, as conditions × genes. An untested gene has NaN."""

    change: np.ndarray
    p_value: np.ndarray
    q_value: np.ndarray

    @classmethod
    def read(cls, tests: Table, model: Model) -> "_Tests":
        table, names = read_table(tests), list(model.responses)
        table = table.filter(pc.equal(table["test"], model.comparisons.deciding_test))
        rows, columns = (
            pc.index_in(table[key], pa.array(known, pa.string())).to_numpy()
            for key, known in (("condition", names), ("gene", model.genes))
        )
        grid = np.full((3, len(names), len(model.genes)), np.nan)
        grid[:, rows, columns] = [table[key] for key in ("log2_change", "p_value", "q_value")]
        return cls(*grid)

    def overall(self) -> "_Tests":
        p_value = bonferroni_p_values(self.p_value)
        return _Tests(np.fmax.reduce(self.change, axis=0), p_value, q_values(p_value))

    def passes(self, rule: Settings) -> np.ndarray:
        return (self.q_value < rule["max_q"]) & (self.change >= np.log2(rule["min_change"]))


def select_genes(
    expression: Table,
    model: Model,
    tests: Table,
    ranking: Table | None,
    listed: Table,
    excluded: Table,
    settings: Settings,
) -> Outputs:
    """Choose the genes to cluster. `ranking` is needed only if `filter.method` is `rank`."""
    genes, rule, limits = model.genes, settings["filter"], settings["limits"]
    courses = {name: read_profiles(expression, name, genes) for name in model.responses}
    ratios = np.empty(0) if ranking is None else read_columns(ranking, ["llr"])["llr"]
    ratios = ratios.reshape(len(courses), -1)
    tested, listed_genes = _Tests.read(tests, model), read_columns(listed)["gene"]
    overall, by_test = tested.overall(), rule["method"] == "test" and not len(listed_genes)
    if len(listed_genes):
        reasons = np.where(positions(listed_genes, genes) < 0, "not in `gene_list`", "")
    else:
        reasons = (
            _by_test(overall, _level_reasons(model), rule)
            if by_test
            else _by_rank(ratios, list(courses.values()), rule)
        )
    chosen = reasons == ""
    require_few_enough(chosen.sum(), limits["genes"])
    is_changing = tested.passes(rule)
    ranks = by_rank.ranks(
        -np.nan_to_num(tested.p_value, nan=2) if rule["method"] == "test" else ratios
    )
    status_parts, signal = [], []
    for row, (name, profiles) in enumerate(courses.items()):
        statuses = _status(profiles[chosen], is_changing[row, chosen] | (not by_test))
        status_parts.append(
            {
                "condition": name,
                "gene": genes[chosen],
                "status": statuses,
                "rank": ranks[row, chosen].argsort().argsort(),
            }
        )
        counts = {
            "tested": np.isfinite(tested.p_value[row]).sum(),
            "changed": is_changing[row].sum(),
            "clustered": (statuses == CLUSTERED).sum(),
        }
        signal.append(
            {
                "condition": name,
                **counts,
                **_verdict(counts, profiles, model.comparisons.controls.get(name), settings),
            }
        )
    _warn(signal)
    notes = _record(chosen, overall, len(listed_genes) > 0, rule)
    left_out = from_parts(
        schemas.EXCLUDED,
        [read_columns(excluded), {"gene": genes[~chosen], "reason": reasons[~chosen]}],
    )
    kept = pa.array(genes[chosen], pa.string())
    figures = {
        "gene": genes,
        "log2_change": overall.change,
        "p_value": overall.p_value,
        "q_value": overall.q_value,
    }
    return {
        "selected": make_table(schemas.GENES, {"gene": genes[chosen]}),
        "overall": make_table(schemas.OVERALL, figures),
        "status": pa.concat_tables(make_table(schemas.STATUS, part) for part in status_parts),
        "signal": from_parts(schemas.SIGNAL, signal),
        "notes": notes_table(notes),
        "left_out": left_out,
        "left_out_table": left_out,
        "expression": pa.concat_tables(
            rows.filter(pc.is_in(rows["gene"], kept))
            for name in courses
            for rows in row_groups(expression, name)
        ),
    }


def _by_test(overall: _Tests, if_level: np.ndarray, rule: Settings) -> np.ndarray:
    """Each gene's reason to be left out, or ""."""
    reasons = np.where(np.isfinite(overall.p_value), if_level, "not tested")
    reasons[overall.q_value < rule["max_q"]] = f"changes less than {rule['min_change']:g}-fold"
    passed = np.flatnonzero(overall.passes(rule))
    reasons[passed] = (
        "changes, but is not among the strongest" if len(passed) >= FEWEST_GENES else TOO_FEW
    )
    if len(passed) >= FEWEST_GENES:
        reasons[
            passed[np.lexsort((-overall.change[passed], overall.p_value[passed]))][: rule["genes"]]
        ] = ""
    return reasons


def _level_reasons(model: Model) -> np.ndarray:
    """Each gene's reason if it passes no test. A gene may well change where it has no value."""
    reasons = np.full(len(model.genes), NO_CHANGE, object)
    means = model.cell_means(model.genes)
    for response in model.responses.values():
        is_known = np.isfinite(response[~response.is_zero].of(means))
        reasons[is_known.any(axis=1) & ~is_known.all(axis=1)] = (
            "missing at some times, and level at the others"
        )
    reasons[model.below_limit().any(axis=1)] = "undetected at some times, which may be chance"
    return reasons


def _record(chosen: np.ndarray, overall: _Tests, is_listed: bool, rule: Settings) -> Notes:
    notes, changes = Notes(), overall.passes(rule)
    counts = {
        "tested": np.isfinite(overall.q_value).sum(),
        "changing": changes.sum(),
        "chosen": chosen.sum(),
    }
    how = "list" if is_listed else rule["method"]
    is_capped = how == "test" and 0 < chosen.sum() < changes.sum()
    notes.info("choice", how="strongest" if is_capped else how, **counts)
    if how == "rank" and counts["tested"] and (failing := (chosen & ~changes).sum()):
        notes.warn("rank_ignores_tests", failing=failing, chosen=chosen.sum())
    return notes


def _by_rank(ratios: np.ndarray, courses: list[Profiles], rule: Settings) -> np.ndarray:
    quota = rule["top_per_condition"], rule["genes"]
    is_top = by_rank.top_ranked(ratios, *quota)
    reasons = np.where(is_top, "filter: too little variance", "filter: in no top list")
    reasons[by_rank.select_genes(ratios, by_rank.overall_variance(courses), *quota)] = ""
    return reasons


def _status(profiles: Profiles, changes: np.ndarray) -> np.ndarray:
    status = np.where(changes, CLUSTERED, NO_CHANGE).astype(object)
    if len(profiles.times) < FEWEST_TIMES:
        status[status == CLUSTERED] = TWO_TIMES
    status[~profiles.is_measured] = NOT_MEASURED
    varying = profiles.varying()
    if (varying & (status == CLUSTERED)).sum() < FEWEST_GENES:
        status[status == CLUSTERED] = np.where(varying, TOO_FEW, NO_CHANGE)[status == CLUSTERED]
    return status


def _verdict(counts: dict, profiles: Profiles, control: str | None, settings: Settings) -> dict:
    """Whether a condition has signal. Without tests, a pattern that its genes share counts."""
    rule, pattern_p = settings["filter"], np.nan
    has_signal = counts["changed"] >= FEWEST_GENES
    if counts["tested"]:
        verb = f"differ from `{control}`" if control else "change"
        message = (
            f"{counts['changed']:,} of {counts['tested']:,} tested genes {verb} "
            f"(q < {rule['max_q']:g}, at least {rule['min_change']:g}-fold)."
        )
    else:
        message = "Without replicates no gene could be tested."
    if not counts["tested"] and counts["clustered"]:
        pattern_p = pattern_p_value(profiles.observed(), settings["seed"])
        has_signal = pattern_p * (1 + SHUFFLES) < 1.5
        share = (
            "share a pattern over time"
            if has_signal
            else "share no more pattern than with their times shuffled"
        )
        message += f" The {len(profiles):,} usable genes {share} (p = {pattern_p:.2g})."
    if len(profiles.times) < FEWEST_TIMES:
        message += " With only two times, it has no clusters of its own."
    elif has_signal and not counts["clustered"]:
        message += " Too few of them were chosen to give it clusters of its own."
    elif not counts["clustered"]:
        has_signal, message = False, f"No signal, so nothing is clustered. {message}"
    elif not has_signal:
        message = f"No signal was shown, so no scale is recommended. {message}"
    return {"pattern_p": pattern_p, "has_signal": has_signal, "message": message}


def _warn(signal: list[dict]) -> None:
    if not any(row["tested"] for row in signal):
        log.warning(
            "Without replicates no gene could be tested, so some clustered genes may be noise."
        )
    for row in signal:
        log.log(
            logging.INFO if row["has_signal"] else logging.WARNING,
            "%s: %s",
            row["condition"],
            reworded(row["message"]),
        )
