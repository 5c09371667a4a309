"""Running the numerics quickly: compiled kernels and threads."""
