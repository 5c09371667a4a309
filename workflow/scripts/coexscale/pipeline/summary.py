"""What a run found, in the few lines that end it on the terminal."""

from collections.abc import Iterator, Sequence

import numpy as np

from coexscale.inputs.messages import counted
from coexscale.results.answer import Answer
from coexscale.results.digest import Digest
from coexscale.results.run import Run

_MOST_CLUSTERS, _MOST_CONDITIONS = 25, 6
_LONGEST_TERM = 48


def summary_text(answer: Answer, clusters: Sequence[Digest]) -> str:
    """Warnings read as in the jobs' logs, so that the terminal can show each of them once."""
    lines = [*_warnings(answer.run), *_genes(answer.run), answer.reason]
    if clusters:
        lines += _table(answer, clusters)
    elif len(answer.summary["n_clusters"]):
        lines.append("`coexscale plot --clusters N` draws a partition all the same.")
    return "".join(f"{line}\n" for line in lines)


def changing_genes(run: Run) -> tuple[int, int]:
    """How many genes were tested, and how many of them change in any condition."""
    overall, rule = run.columns("genes/overall"), run.record["config"]["filter"]
    is_large = overall["log2_change"] >= np.log2(rule["min_change"])
    changing = is_large & (overall["q_value"] < rule["max_q"])
    return int(np.isfinite(overall["q_value"]).sum()), int(changing.sum())


def _warnings(run: Run) -> Iterator[str]:
    signal = run.columns("genes/signal")
    signal["level"] = np.where(signal["has_signal"], "info", "warning")
    for notes in (run.columns("inputs/notes"), run.columns("inputs/annotation_notes"), signal):
        for level, name, message in zip(
            notes["level"], notes["condition"], notes["message"], strict=True
        ):
            if level == "warning":
                yield f"WARNING: {name}: {message}" if name else f"WARNING: {message}"


def _genes(run: Run) -> Iterator[str]:
    tested, changing = changing_genes(run)
    signal, settings = run.columns("genes/signal"), run.record["config"]
    chosen, usable = len(run.selection.genes), len(run.model.genes)
    how = "by `gene_list`" if settings["gene_list"] else "by rank"
    if not tested:
        yield f"No replicates, so no tests. {chosen:,} of {usable:,} genes were chosen {how}."
    else:
        rule, control = settings["filter"], settings["control"]
        verb = f"differing from `{control}`" if control else "changing"
        yield (
            f"{counted(tested, 'gene')} tested, {changing:,} {verb} "
            f"(q < {rule['max_q']:g}, at least {rule['min_change']:g}-fold)."
        )
        if 1 < len(signal["condition"]) <= _MOST_CONDITIONS:
            counts = zip(signal["condition"], signal["changed"], signal["tested"], strict=True)
            parts = (f"{name} {f'{n:,}' if tried else 'not tested'}" for name, n, tried in counts)
            yield f"By condition: {'; '.join(parts)}."
        if chosen and chosen != changing:
            yield f"{counted(chosen, 'gene')} were chosen for clustering, {how}."
    if not signal["has_signal"].any():
        yield "No signal was found in this study."


def _table(answer: Answer, clusters: Sequence[Digest]) -> Iterator[str]:
    has_membership = any(np.isfinite(own.membership) for own in clusters)
    has_terms = any(own.terms for own in clusters)

    def line(number: object, size: str, membership: str, last: str) -> str:
        last = last if len(last) <= _LONGEST_TERM else f"{last[: _LONGEST_TERM - 3]}..."
        return f"{number:>9}{size:>8}{f'{membership:>12}' * has_membership}  {last}".rstrip()

    yield ""
    yield line(answer.noun, "genes", "membership", "top term" if has_terms else "typical genes")
    for own in clusters[:_MOST_CLUSTERS]:
        membership = f"{own.membership:.2f}" if np.isfinite(own.membership) else "-"
        last = next(iter(own.terms), "-") if has_terms else ", ".join(own.typical[:3])
        yield line(own.number, f"{len(own.rows):,}", membership, last)
    if len(clusters) > _MOST_CLUSTERS:
        yield f"  and {len(clusters) - _MOST_CLUSTERS:,} more, in results.xlsx"
