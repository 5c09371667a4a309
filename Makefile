PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
# The pinned numba has no wheels for Intel Macs, so there pip chooses the versions.
PINS := $(if $(filter Darwin-x86_64,$(shell uname -s)-$(shell uname -m)),,--constraint envs/constraints.txt)
INSTALL := $(BIN)/pip install --quiet --no-compile $(PINS) --editable
# pip would compile on one core, and would leave out our own library. Some packages hold unused
# files that do not compile.
COMPILE := $(BIN)/python -m compileall -qq -j0 .venv/lib workflow/scripts/coexscale || true

.PHONY: run test lint docs bench quality

run: .venv/has-core
	$(BIN)/coexscale example --cores $(CORES)

test: .venv/has-test
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

docs: .venv/has-docs
	$(BIN)/mkdocs build --strict

# RESULTS is a finished run to measure on. Without it, `bench` simulates its input.
# STUDY is a study of counts, on which `bench` also times the usual chain of tools.
bench: .venv/has-bench
	$(BIN)/python benchmarks/speed.py $(RESULTS)
	$(if $(STUDY),$(BIN)/python benchmarks/chain.py $(STUDY))

quality: .venv/has-core
	$(BIN)/python benchmarks/quality.py $(STUDIES) $(RESULTS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml envs/constraints.txt | $(BIN)/pip
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/has-%: pyproject.toml envs/constraints.txt | $(BIN)/pip
	$(INSTALL) ".[$*]"
	$(COMPILE)
	touch $@
