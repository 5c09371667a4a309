"""The columns of every Parquet table, and the format version stamped on each file."""

import pyarrow as pa

FORMAT_VERSION = 3

_TEXT, _REAL, _WHOLE, _FLAG = pa.string(), pa.float64(), pa.int32(), pa.bool_()
_REALS = pa.large_list(_REAL)


def _table(**columns: pa.DataType) -> pa.Schema:
    return pa.schema(columns).with_metadata({"coexscale_format": str(FORMAT_VERSION)})


# Inputs
CONDITIONS = _table(
    condition=_TEXT,
    folder=_TEXT,
    time_unit=_TEXT,
    implied_zero=_FLAG,
    role=_TEXT,
    replicated=_FLAG,
    typed_unit=_TEXT,
    control=_TEXT,
)
SAMPLES = _table(condition=_TEXT, file=_TEXT, column=_TEXT, time=_REAL, replicate=_WHOLE)
EXPRESSION = _table(condition=_TEXT, gene=_TEXT, time=_REAL, replicate=_WHOLE, value=_REAL)
SAMPLE_QUALITY = _table(
    condition=_TEXT,
    file=_TEXT,
    column=_TEXT,
    time=_REAL,
    sample=_WHOLE,
    library_size=_REAL,
    size_factor=_REAL,
    misfit=_REAL,
    pc1=_REAL,
    pc2=_REAL,
    pc1_share=_REAL,
    pc2_share=_REAL,
    weight=_REAL,
    odd=_FLAG,
)
COVARIATES = _table(sample=_WHOLE, covariate=_TEXT, value=_TEXT)
# Between a curve's knots, a time has the cell −1, and `shares` of its condition's cells.
CELLS = _table(
    condition=_TEXT, time=_REAL, cell=_WHOLE, samples=_WHOLE, baseline=_FLAG, shares=_REALS
)
# A list has an entry per cell. `loadings` has those of the first cell, then the second, and so on.
MEANS = _table(
    gene=_TEXT,
    means=_REALS,
    errors=_REALS,
    loadings=_REALS,
    df=_REAL,
    below_limit=pa.large_list(_FLAG),
)
EXCLUDED = _table(gene=_TEXT, reason=_TEXT)
# A note with a code is a finding of the model, and has its facts as JSON.
RECORD = _table(level=_TEXT, condition=_TEXT, message=_TEXT, code=_TEXT, facts=_TEXT)
GENES = _table(gene=_TEXT)
SYMBOLS = _table(gene=_TEXT, symbol=_TEXT)
TERMS = _table(term=_TEXT, name=_TEXT, aspect=_TEXT)
GENE_TERMS = _table(gene=_TEXT, term=_TEXT)
INTERACTIONS = _table(source=_TEXT, target=_TEXT)

# Genes
RANKING = _table(condition=_TEXT, gene=_TEXT, llr=_REAL)
TESTS = _table(
    gene=_TEXT, test=_TEXT, condition=_TEXT, log2_change=_REAL, p_value=_REAL, q_value=_REAL
)
# `below_limit` is left out of a study that has no such value.
CONTRASTS = _table(
    gene=_TEXT,
    condition=_TEXT,
    time=_REAL,
    against=_TEXT,
    log2_change=_REAL,
    standard_error=_REAL,
    p_value=_REAL,
    q_value=_REAL,
    below_limit=_FLAG,
)
OVERALL = _table(gene=_TEXT, log2_change=_REAL, p_value=_REAL, q_value=_REAL)
STATUS = _table(condition=_TEXT, gene=_TEXT, status=_TEXT, rank=_WHOLE)
SIGNAL = _table(
    condition=_TEXT,
    tested=_WHOLE,
    changed=_WHOLE,
    clustered=_WHOLE,
    pattern_p=_REAL,
    has_signal=_FLAG,
    message=_TEXT,
)

# One condition and distance. Row i of DISTANCES holds gene i against the genes before it.
DISTANCES = _table(gene=_TEXT, distances=_REALS)
NETWORK = _table(source=_TEXT, target=_TEXT, distance=_REAL, weight=_REAL)
DIRECTIONS = _table(
    source=_TEXT, target=_TEXT, weight=_REAL, probability=_REAL, reverse_probability=_REAL
)

# One sweep. Clusters are numbered from 1, and a gene that is not clustered here has 0.
SWEEP = _table(
    markov_time=_REAL,
    n_clusters=_WHOLE,
    stability=_REAL,
    mean_vi=_REAL,
    selected=_FLAG,
    recommended=_FLAG,
    plateau=_REAL,
    robustness=_REAL,
    reproducibility=_REAL,
    reason=_TEXT,
    reason_code=_TEXT,
)
PARTITIONS = _table(
    markov_time=_REAL, gene=_TEXT, cluster=_WHOLE, confidence=_REAL, membership=_REAL
)
_SCORES = dict.fromkeys(
    ("homogeneity", "separation", "loocv", "goto_bp", "goto_mf", "goto_cc"), _REAL
)
SCORES = _table(markov_time=_REAL, n_clusters=_WHOLE, **_SCORES)
SIGNIFICANCE = _table(
    markov_time=_REAL, stability=_REAL, null_mean=_REAL, null_sd=_REAL, p_value=_REAL
)

# One condition
_ENRICHED = {
    "markov_time": _REAL,
    "n_clusters": _WHOLE,
    "cluster": _WHOLE,
    "term": _TEXT,
    "name": _TEXT,
    "aspect": _TEXT,
    "overlap": _WHOLE,
    "cluster_size": _WHOLE,
    "term_size": _WHOLE,
    "background_size": _WHOLE,
    "p_value": _REAL,
    "q_value": _REAL,
    "fold_enrichment": _REAL,
    "source": _TEXT,
    "folded_under": _TEXT,
    "genes": _TEXT,
    "symbols": _TEXT,
}
ENRICHMENT = _table(distance=_TEXT, variant=_TEXT, **_ENRICHED)
CURVES = _table(
    distance=_TEXT,
    variant=_TEXT,
    markov_time=_REAL,
    cluster=_WHOLE,
    time=_REAL,
    mean=_REAL,
    sd=_REAL,
    noise_sd=_REAL,
)
BHC_TREE = _table(node=_WHOLE, left=_WHOLE, right=_WHOLE, log_odds=_REAL)
BHC_BEST = _table(gene=_TEXT, cluster=_WHOLE)
BASELINE_SCORES = _table(method=_TEXT, n_clusters=_WHOLE, **_SCORES)

# Comparisons
WIN_SHARES = _table(
    first=_TEXT,
    second=_TEXT,
    score=_TEXT,
    first_share=_REAL,
    second_share=_REAL,
    first_mean=_REAL,
    second_mean=_REAL,
    difference=_REAL,
)
BHC_NEAREST = _table(
    condition=_TEXT,
    distance=_TEXT,
    measure=_TEXT,
    bhc_clusters=_WHOLE,
    markov_time=_REAL,
    n_clusters=_WHOLE,
    value=_REAL,
)

# Diagnostics
NETWORK_DIAGNOSTICS = _table(
    condition=_TEXT,
    distance=_TEXT,
    edges=_WHOLE,
    density=_REAL,
    mean_degree=_REAL,
    max_degree=_WHOLE,
    path_steps=_REAL,
    path_length=_REAL,
    weight_cv=_REAL,
    full_weight_cv=_REAL,
    entropy_rate=_REAL,
    relative_entropy_rate=_REAL,
    full_relative_entropy_rate=_REAL,
    entropy_rate_correlation=_REAL,
    entropy_correlation=_REAL,
)
GENE_DIAGNOSTICS = _table(
    condition=_TEXT, distance=_TEXT, gene=_TEXT, degree=_WHOLE, entropy_rate=_REAL, entropy=_REAL
)
NETWORK_PAIRS = _table(
    first=_TEXT,
    first_distance=_TEXT,
    second=_TEXT,
    second_distance=_TEXT,
    jaccard=_REAL,
    weight_pearson=_REAL,
    weight_spearman=_REAL,
)
DENDROGRAM = _table(distance=_TEXT, node=_WHOLE, left=_WHOLE, right=_WHOLE, height=_REAL)
TOP_LISTS = _table(gene_set=_TEXT, first=_TEXT, second=_TEXT, shared=_WHOLE, selected=_WHOLE)
GENE_SET_SPLIT = _table(
    gene_set=_TEXT, distance=_TEXT, measure=_TEXT, inside=_REAL, outside=_REAL, p_value=_REAL
)

# Partition space
SPACE_NODES = _table(
    node=_WHOLE,
    condition=_TEXT,
    markov_time=_REAL,
    n_clusters=_WHOLE,
    joint=_FLAG,
    joint_hub=_FLAG,
    coarse=_FLAG,
    degree=_WHOLE,
    mean_vi=_REAL,
)
SPACE_EDGES = _table(source=_WHOLE, target=_WHOLE, ami=_REAL, weight=_REAL)
SPACE_GROUPS = _table(markov_time=_REAL, node=_WHOLE, condition=_TEXT, group=_WHOLE)
NETWORK_LINKS = _table(
    network=_TEXT,
    markov_time=_REAL,
    n_clusters=_WHOLE,
    node=_WHOLE,
    condition=_TEXT,
    node_clusters=_WHOLE,
    ami=_REAL,
)
LINK_COUNTS = _table(
    network=_TEXT, condition=_TEXT, links=_WHOLE, coarse_links=_WHOLE, mean_ami=_REAL
)

# Modules across conditions
MODULE_PROFILES = _table(
    markov_time=_REAL, cluster=_WHOLE, condition=_TEXT, time=_REAL, mean=_REAL, sd=_REAL
)
MODULE_COHERENCE = _table(
    markov_time=_REAL,
    cluster=_WHOLE,
    condition=_TEXT,
    coherence=_REAL,
    holds=_FLAG,
    observed=_REAL,
    noise=_REAL,
)
MODULE_ENRICHMENT = _table(**_ENRICHED)

# The answer. Its `genes` have the columns of genes.tsv, and each gene's `place` in the heat map.
ANSWER_CLUSTERS = _table(
    cluster=_TEXT,
    parent=_TEXT,
    pattern=_TEXT,
    genes=_WHOLE,
    reproducibility=_REAL,
    leading_genes=_TEXT,
    top_term=_TEXT,
    doubtful=_FLAG,
    membership=_REAL,
)
CLUSTER_COLUMNS = ANSWER_CLUSTERS.names[:-2]  # those of clusters.tsv
ANSWER_CURVES = _table(
    cluster=_TEXT, condition=_TEXT, time=_REAL, low=_REAL, mean=_REAL, high=_REAL
)
ANSWER_ENRICHMENT = _table(cluster=_TEXT, **dict(list(_ENRICHED.items())[3:]))
ANSWER_SCALE = _table(code=_TEXT, facts=_TEXT)
