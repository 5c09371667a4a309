"""The colours and names that the report and the figures share."""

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
UNITS = {"ratios": "log2 ratio", "z_scores": "z-score"}


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def measure_of(distance: str) -> str:
    """What the clusters of a distance are about, as a key of UNITS."""
    return "ratios" if distance == "response" else "z_scores"


def method_label(method: str) -> str:
    """For a baseline, a distance, or a distance and a variant joined by an underscore."""
    family, _, variant = method.partition("_")
    return METHODS[family][0] + (f" {VARIANTS[variant]}" if variant else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def time_label(unit: str) -> str:
    return f"Time ({unit})" if unit else "Time"
