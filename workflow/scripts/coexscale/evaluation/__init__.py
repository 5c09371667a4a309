"""Judging clusters: scores, enrichment and the methods that ours is compared with."""
