"""The stages that cluster the genes, across conditions and within each, and export them."""
