# make            build the default study
# make verify     compare its tables with the published ones
# make published-models  build other people's models, and publish their page
# make test       run the tests of the package
# make test-workflow  run those that build small studies with Snakemake
# make lint       check style and types
# make benchmark  measure speed against the targets
# make schema     regenerate the config's JSON schema

# The pinned packages install without a compiler on these versions. make takes the first it finds.
VERSIONS := 3.13 3.12 3.11
IS_SUPPORTED := -c 'import sys; sys.exit("%d.%d" % sys.version_info[:2] not in "$(VERSIONS)".split())'
PYTHON ?= $(shell for python in python3 $(VERSIONS:%=python%); do \
	$$python $(IS_SUPPORTED) 2>/dev/null && echo $$python && break; done)
ADVICE := make needs one of Python $(VERSIONS). Install one, or name it: make PYTHON=/path/to/python
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadscope
INSTALLED := .venv/installed

.PHONY: all verify published-models test test-workflow lint schema benchmark

all: $(INSTALLED)
	$(BIN)/snakemake --cores all

verify: $(INSTALLED)
	$(BIN)/snakemake --cores all verify

published-models: $(INSTALLED)
	$(BIN)/snakemake --cores all publish_variant --configfile config/variants/published-models.yaml

test: $(INSTALLED)
	$(PYTEST) --ignore tests/workflow

test-workflow: $(INSTALLED)
	$(PYTEST) tests/workflow

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks

schema: $(INSTALLED)
	$(BIN)/python -m aspiration.study.settings.schema > workflow/schemas/config.schema.json

$(INSTALLED): pyproject.toml constraints.txt
	@test -x $(BIN)/pip || $(or $(PYTHON),false) $(IS_SUPPORTED) || { echo "$(ADVICE)" >&2; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python $(IS_SUPPORTED) || { echo "Delete .venv. $(ADVICE)" >&2; exit 1; }
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@
