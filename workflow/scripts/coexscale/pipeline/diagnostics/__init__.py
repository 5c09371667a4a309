"""The paper's further stages: scores, baselines, network structure and partition space."""
