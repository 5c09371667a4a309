"""A file for each table of `schemas.ANALYSES`, whose `analyse` takes any groups of genes."""
