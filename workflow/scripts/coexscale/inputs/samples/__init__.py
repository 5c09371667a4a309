"""The sample sheet, and the samples that it names."""
