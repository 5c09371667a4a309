"""The stage that decides the answer, and runs the analyses of its groups of genes."""
