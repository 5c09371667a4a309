# snakemake --profile profiles/slurm --configfile config.yaml
# Add your site's needs with --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 100
cores: 400
local-cores: 1
latency-wait: 60
# Each retry doubles a job's memory and run time.
retries: 2

# Short steps that follow one another share one submission.
groups:
  - read_expression=genes
  - rank_genes=genes
  - select_genes=genes
  - measure_distances=network
  - build_network=network
  - direct_edges=network
  - grow_bhc_tree=baselines
  - score_baselines=baselines
  - find_modules=modules
  - describe_modules=modules
  - score_partitions=tables
  - enrich_clusters=tables
  - tabulate_clusters=tables
