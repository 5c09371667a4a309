"""Which genes are worth clustering."""
