usage:
  mandatory-flags:
    desc: >-
      No flags are needed. For the jobs' dependencies, pip install this repository into the
      environment that runs Snakemake. `--sdm conda` is untried.
    flags:
  software-stack-deployment:
    conda: true
    singularity: false
    singularity+conda: false
  report: true
