"""The study's one linear model: normalisation, design, weights, tests, and the choice of genes."""
