"""The colours, names and sentences that the tables, the report and the figures share."""

import math
from collections.abc import Mapping
from typing import Any

from coexscale.inputs.messages import counted

FIRM_MEMBERSHIP = 0.95

# Paul Tol's muted and vibrant schemes, which stay apart under the common colour blindnesses.
PALETTE = (
    *("#332288", "#CC6677", "#117733", "#EE7733", "#33BBEE", "#882255"),
    *("#999933", "#44AA99", "#AA4499", "#0077BB", "#C9AE45", "#777777"),
)
COURSES = ("#0077BB", "#EE7733", "#009988", "#CC3311", "#AA4499", "#C9AE45")
DIVERGING = ("#2166AC", "#67A9CF", "#F7F7F7", "#EF8A62", "#B2182B")

VARIANTS = {"undirected": "undirected", "directed": "directed", "directed_csi": "directed, CSI"}
METHODS = {
    "response": ("response", "#0077BB"),
    "cosine": ("cosine", "#EE7733"),
    "gp": ("GP", "#009988"),
    "bhc": ("BHC", "#AA4499"),
    "kmeans": ("k-means", "#222222"),
    "ward": ("Ward", "#999999"),
}
SCORES = {
    "homogeneity": "Homogeneity (mean cosine inside)",
    "separation": "Separation (mean cosine outside)",
    "loocv": "LOO-CV (nats per cluster)",
    "goto_bp": "Shared GO terms: process",
    "goto_mf": "Shared GO terms: function",
    "goto_cc": "Shared GO terms: component",
}
UNITS = {"ratios": "log2 fold change", "z_scores": "z-score"}
# Why a clustering is recommended, or why none is, in the words that the tables store.
_STORED_GROUNDS = {
    "distinct": "the genes fall into this many distinct groups",
    "continuum": "the responses form a continuum, and this is its steadiest cut into 6 to 20",
    "nearest_useful": "no cut into 6 to 20 holds up, and this is the nearest that does",
    "no_signal": "the genes showed no signal",
    "none_robust": "none is robust",
    "none_reproducible": "none would come back in a repeat",
}


def reworded(stored: str) -> str:
    """A stored reason or message in the glossary's terms. The tables keep their released text."""
    text = stored.replace("scale is recommended", "clustering is recommended")
    return text.replace("cut into 6 to 20", "clustering into 6 to 20 clusters")


def grounds(code: str) -> str:
    """The clause that says why a clustering is recommended, or why none is."""
    return reworded(_STORED_GROUNDS[code])


def stored_reason(facts: Mapping[str, Any]) -> str:
    """The sentence in the `reason` column of a sweep's table."""
    clause = _STORED_GROUNDS[facts["code"]]
    if facts["code"].startswith(("no_", "none_")):
        return f"No scale is recommended, since {clause}."
    count = counted(facts["clusters"], "cluster")
    return f"{count} are recommended{_reproducibility_note(facts)}: {clause}."


def scale_reason(facts: Mapping[str, Any]) -> str:
    """Say why a clustering is the answer, or why none is, from its `code` and figures."""
    code = facts["code"]
    if code == "stored":  # format 2 has only the sentence
        return reworded(facts["reason"])
    if code == "too_few_genes":
        return "There are no clusters: too few genes change."
    if code in _STORED_GROUNDS:
        return reworded(stored_reason(facts))
    count, note = counted(facts["clusters"], "cluster"), _reproducibility_note(facts)
    how = "as" if code == "asked" else "the nearest to what was"
    text = f"The genes were divided into {count}, {how} asked{note}."
    if note and facts["reproducibility"] < facts["least_reproducibility"]:
        text += " This clustering would not come back in a repeat."
    if (advice := facts["instead_of"])["clusters"] and not facts["is_recommended"]:
        return f"{text} This is not the recommended clustering, which has {advice['clusters']}."
    return text if advice["clusters"] else f"{text} {scale_reason(advice)}"


def _reproducibility_note(facts: Mapping[str, Any]) -> str:
    kappa = facts.get("reproducibility")
    return "" if kappa is None or math.isnan(kappa) else f" (reproducibility {kappa:.2f})"


def scale_name(distance: str, variant: str, n_clusters: int) -> str:
    return f"{distance}{'' if variant == 'undirected' else '_' + variant}_k{n_clusters}"


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def measure_of(distance: str) -> str:
    """The key of UNITS for the values that a distance compares."""
    return "ratios" if distance == "response" else "z_scores"


def method_label(method: str) -> str:
    """The label of a baseline, of a distance, or of a `distance_variant`."""
    family, _, variant = method.partition("_")
    return METHODS[family][0] + (f" {VARIANTS[variant]}" if variant else "")


def time_label(unit: str) -> str:
    return f"Time ({unit})" if unit else "Time"
