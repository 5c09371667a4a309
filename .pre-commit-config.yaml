# The hooks are the project's own, so they run the versions that envs/constraints.txt pins.
repos:
  - repo: local
    hooks:
      - id: lint
        name: make lint
        entry: make lint
        language: system
        pass_filenames: false
        files: (\.(py|smk|toml)|Snakefile)$
