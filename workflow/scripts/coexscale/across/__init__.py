"""Analyses that take several conditions together."""
