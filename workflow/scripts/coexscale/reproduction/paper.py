"""What the paper reports (arXiv:1703.02872). Values from figures are read off their bars."""

from typing import NamedTuple


class Reported(NamedTuple):
    cosine_density: float  # Fig. S2
    gp_density: float  # Fig. S2
    bhc_clusters: int  # Fig. S9
    top_list_selected: int  # Fig. S17


CONDITIONS = {
    "Diam": Reported(0.0049, 0.00139, 75, 648),
    "HP": Reported(0.0047, 0.00134, 87, 412),
    "HS25-37": Reported(0.0038, 0.00134, 79, 566),
    "HS29-33-I": Reported(0.00156, 0.00215, 128, 325),
    "HS29-33-II": Reported(0.00121, 0.0213, 26, 350),
    "HS29-33-III": Reported(0.00120, 0.0221, 25, 380),
    "HS30-37": Reported(0.00158, 0.00238, 128, 496),
    "HS37-25": Reported(0.00216, 0.00130, 108, 428),
    "Hyper-OS": Reported(0.00287, 0.00127, 86, 430),
    "Hypo-OS": Reported(0.00208, 0.00134, 108, 475),
    "Menad": Reported(0.0064, 0.00134, 62, 437),
}
DISTANCES = ("cosine", "gp")

# The share that the second method wins, for each of these scores.
SCORES = ("homogeneity", "separation", "loocv", "goto_bp", "goto_cc", "goto_mf")
WIN_SHARES = {
    ("Table 1", "cosine", "gp"): (0.56, 0.05, 0.63, 0.57, 0.54, 0.54),
    ("Table 1", "bhc", "cosine"): (0.97, 0.08, 0.59, 0.67, 0.74, 0.66),
    ("Table 1", "bhc", "gp"): (0.82, 0.10, 0.58, 0.78, 0.80, 0.78),
    ("Table 2", "cosine", "cosine_directed"): (0.68, 0.96, 0.17, 0.66, 0.73, 0.73),
    ("Table 2", "gp", "gp_directed"): (0.41, 0.96, 0.54, 0.51, 0.51, 0.51),
    ("Table S2", "cosine_directed", "cosine_directed_csi"): (0.24, 0.96, 0.54, 0.41, 0.44, 0.41),
    ("Table S2", "gp_directed", "gp_directed_csi"): (0.62, 0.95, 0.42, 0.58, 0.59, 0.61),
}

# Table S1: Spearman's ρ over the conditions, for cosine and for GP.
PROPERTY_CORRELATIONS = {
    ("weight_cv", "density"): (0.98, -0.64),
    ("full_weight_cv", "density"): (-0.85, -0.55),
    ("weight_cv", "path_length"): (0.98, 0.02),
    ("density", "path_length"): (0.98, 0.34),
    ("path_length", "esr_genes"): (0.50, -0.11),
    ("weight_cv", "esr_genes"): (0.55, 0.63),
    ("full_weight_cv", "esr_genes"): (-0.41, 0.61),
    ("density", "esr_genes"): (0.54, -0.32),
}

# Fig. 3: clusters of HS25-37 under the cosine distance, by Markov time.
HEAT_SHOCK_CLUSTERS = {0.01: 495, 0.1: 98, 1: 14, 12: 2, 25: 1}
HEAT_SHOCK_SELECTED = (2, 3, 4, 5, 7, 10)

# Fig. 6: the conditions whose finer clusterings group together.
MILD_HEAT = ("HS29-33-I", "HS29-33-II", "HS29-33-III")
OXIDATIVE_AND_RELIEF = ("Diam", "HP", "HS37-25", "Hypo-OS", "Menad")
STRONG = ("HS25-37", "HS30-37", "Hyper-OS")
