"""What only Snakemake needs: the frame of a job, code hashes, resources and locks."""
