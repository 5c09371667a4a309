"""Why a clustering is recommended or taken as the answer, or why none is."""

import math
from collections.abc import Mapping
from typing import Any

from coexscale.inputs.messages import counted

GROUNDS = {
    "distinct": "the genes fall into this many distinct groups",
    "continuum": "the responses form a continuum, and this is its steadiest clustering into 6 to "
    "20 clusters",
    "nearest_useful": "no clustering into 6 to 20 clusters holds up, and this is the nearest that "
    "does",
    "no_signal": "the genes showed no signal",
    "none_robust": "none is robust",
    "none_reproducible": "none would come back in a repeat",
}
_RELEASED_GROUNDS = GROUNDS | {
    "continuum": "the responses form a continuum, and this is its steadiest cut into 6 to 20",
    "nearest_useful": "no cut into 6 to 20 holds up, and this is the nearest that does",
}


def stored_reason(facts: Mapping[str, Any]) -> str:
    """The column `reason` of a sweep's table, which keeps the words that it was released with."""
    return _advice(facts, _RELEASED_GROUNDS, "scale")


def reason(facts: Mapping[str, Any]) -> str:
    """The sentence for the facts of an answer, or of a sweep's `recommendation`."""
    code = facts["code"]
    if code in GROUNDS:
        return _advice(facts, GROUNDS, "clustering")
    if code == "too_few_genes":
        return "There are no clusters: too few genes change."
    if code not in ("asked", "nearest"):
        return facts["reason"]  # a table with no code has at most the sentence
    count, note = counted(facts["clusters"], "cluster"), _reproducibility(facts)
    how = "as" if code == "asked" else "the nearest to what was"
    text = f"The genes were divided into {count}, {how} asked{note}."
    if note and facts["reproducibility"] < facts["least_reproducibility"]:
        text += " This clustering would not come back in a repeat."
    if (advice := facts["instead_of"])["clusters"] and not facts["is_recommended"]:
        return f"{text} This is not the recommended clustering, which has {advice['clusters']}."
    return text if advice["clusters"] else f"{text} {reason(advice)}"


def _advice(facts: Mapping[str, Any], grounds: Mapping[str, str], noun: str) -> str:
    if not facts["clusters"]:
        return f"No {noun} is recommended, since {grounds[facts['code']]}."
    count = counted(facts["clusters"], "cluster")
    return f"{count} are recommended{_reproducibility(facts)}: {grounds[facts['code']]}."


def _reproducibility(facts: Mapping[str, Any]) -> str:
    kappa = facts.get("reproducibility")
    return "" if kappa is None or math.isnan(kappa) else f" (reproducibility {kappa:.2f})"
