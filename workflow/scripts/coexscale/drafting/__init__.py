"""Drafting a config and a sample sheet from expression tables."""
