PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint fuzz simulate bench lock

run: .venv/run.stamp  ## Start the default market, with liquidity. Flags go in ARGS, as in: make run ARGS=--fresh
	$(BIN)/venuesim serve --liquidity $(ARGS)

test: .venv/dev.stamp  ## Run the tests
	$(BIN)/pytest --numprocesses 3 $(ARGS)

lint: .venv/dev.stamp  ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

fuzz: .venv/dev.stamp  ## Fuzz each parser for a minute, or as in ARGS="fix boe --seconds 600"; see docs/testing.md
	$(BIN)/python -m tests.fuzz $(ARGS)

simulate: .venv/dev.stamp  ## Simulate 200 days of crashes and cut connections, or as in ARGS="--seed 7"
	$(BIN)/python -m tests.simulation $(ARGS)

bench: .venv/run.stamp  ## Run the benchmarks, or those named in ARGS; see docs/performance.md
	$(BIN)/python -m bench $(ARGS)

lock:  ## Pin the newest versions of all dependencies. Needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "venuesim needs Python 3.11 or later: name one, as in make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# An install compiles the order path, which a change to its source outdates.
.venv/run.stamp: pyproject.toml constraints.txt $(shell find exchange gateways -name '*.py') | $(BIN)/python
	@echo "Installing venuesim. Compiling its order path takes a minute or two; VENUESIM_PURE=1 skips that."
	$(INSTALL) --editable .
	@touch $@

.venv/dev.stamp: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/run.stamp
