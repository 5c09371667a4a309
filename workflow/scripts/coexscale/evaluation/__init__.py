"""Evaluating clusters: scores, reproducibility, enrichment and other methods to compare with."""
