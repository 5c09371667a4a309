"""coexscale in a notebook: the functions that users call, and the results that they return."""
