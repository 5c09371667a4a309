"""The tables of a run: their schemas, writing and exporting them, and reading them back."""
