# Unless PYTHON names one, .venv gets a Python that CPLEX supports, and failing that any that mlgcp supports.
# On an Intel Mac, numba has no package for a Python after 3.13.
TOO_NEW := version > (3, 13) and sys.platform == "darwin" and platform.machine() == "x86_64"
VERSION := import platform, sys; version = sys.version_info[:2]
PYTHONS := python3 python3.14 python3.13 python3.12 python3.11 python3.15 python
first_python = $(shell for python in $(PYTHONS); do \
	$$python -c 'import ensurepip; $(VERSION); sys.exit(not $(1) or ($(TOO_NEW)))' 2>/dev/null \
	&& echo $$python && break; done)
WITH_CPLEX := (3, 11) <= version <= (3, 14)
WITH_SCIP := (3, 11) <= version
PYTHON ?= $(or $(call first_python,$(WITH_CPLEX)),$(call first_python,$(WITH_SCIP)),python3)

BIN := .venv/bin
MLGCP := $(BIN)/mlgcp
TRY_TO_INSTALL := $(BIN)/pip install -q --only-binary :all:
# Options for the command behind a target, such as ARGS="--port 8600".
ARGS ?=
# mypy and editors cannot read from pyproject.toml where mlgcp.solvers and the others are, but they follow links.
LINKS := $(addprefix mlgcp/,analysis dashboard db experiments graphs risks solvers)
# A copy of the clone, as by `scp -r`, has stale folders in place of those links, and a .venv that runs the original.
COPIED_LINKS := $(shell for link in $(LINKS); do test -e $$link && test ! -L $$link && echo $$link; done)
VENV_MADE_IN := $(shell sed -n 's|^command = .* -m venv \(/.*\)|\1|p' .venv/pyvenv.cfg 2>/dev/null)
COPIED_VENV := $(if $(VENV_MADE_IN),$(shell test "$(VENV_MADE_IN)" -ef .venv || echo $(BIN)/pip))

.PHONY: help install dashboard experiments quick paper test test-quick coverage lint docs benchmark record clean
.PHONY: $(COPIED_LINKS) $(COPIED_VENV)
.DEFAULT_GOAL := help

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' Makefile

install: .venv/installed $(LINKS) ## Make the environment; the command is then .venv/bin/mlgcp

dashboard: install ## Serve the dashboard on http://127.0.0.1:8501
	@$(MLGCP) dashboard $(ARGS)

experiments: install ## Run generated graphs like the paper's; takes some minutes, and is then cached
	@$(MLGCP) run default $(ARGS)

quick: install ## Run the three formulations on tiny graphs, in seconds
	@$(MLGCP) run quick $(ARGS)

paper: install ## Run the paper's protocol: INSTANCES=dir [TIME_LIMIT=3600]
	@$(MLGCP) run paper $(if $(INSTANCES),--instances "$(INSTANCES)") $(if $(TIME_LIMIT),--time-limit $(TIME_LIMIT)) $(ARGS)

test: install .venv/installed-dev .venv/installed-benchmark ## Run all tests
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup $(ARGS)

test-quick: install .venv/installed-dev .venv/installed-benchmark ## Run the tests that are not marked slow
	$(BIN)/pytest -n 2 -m "not slow" $(ARGS)

coverage: ## Run all tests, and write the lines that they miss to htmlcov/
	$(MAKE) test ARGS="--cov --cov-report=term --cov-report=html $(ARGS)"

lint: install .venv/installed-dev ## Run ruff, mypy, and the check that imports run one way
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

docs: install .venv/installed-docs ## Build the manual, with its reference, into build/manual
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "Open build/manual/index.html."

benchmark: install .venv/installed-dev .venv/installed-benchmark ## Measure speed: [DATA=dir] [ARGS="start solver tuning eacg engines ablation risks runner dashboard reading"]
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

RECORD := $(MLGCP) run --db recording.duckdb
PAPER = $(RECORD) paper --instances "$(INSTANCES)"

record: install ## Record the shipped results again: INSTANCES=dir; about two hours, and resumable
	@test -n "$(INSTANCES)" || $(RECORD) paper --dry-run
	$(PAPER) --time-limit 30 --engine all --methods 'part2(tuned=true),p3e(tuned=true),eac(tuned=true),eacg'
	$(RECORD) published --instances "$(INSTANCES)"
	$(PAPER) --time-limit 10 --engine all --methods 'part2,p3e,eac(prune=false),contract'
	$(PAPER) --time-limit 10 --engine scip --methods part2t,eac --vertices 50
	$(RECORD) default
	$(RECORD) default --methods eac --vertices 30
	$(RECORD) examples/hard.toml --engine all
	$(RECORD) small --engine cplex
	$(RECORD) small --engine cplex --methods contract,part2t,part,eac
	$(RECORD) planted
	$(RECORD) planted --methods eac
	$(RECORD) large --instances "$(INSTANCES)"
	$(BIN)/python -m mlgcp.experiments.recorded recording.duckdb

clean: ## Remove caches and build output; results and the environment stay
	rm -rf build dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache .coverage htmlcov
	find . -name .venv -prune -o -name __pycache__ -prune -exec rm -rf {} +

$(LINKS):
	@if test -d $@ && test ! -L $@; then \
		mkdir -p build && aside=$$(mktemp -d build/copied.XXXXXX) && mv $@ $$aside && \
		echo "$@ was a copy in place of a link, and is now in $$aside."; \
	fi
	@ln -sfn ../$(@F) $@ 2>/dev/null || echo "Could not link $@. Only mypy and editors need that link."

$(BIN)/pip:
	@$(PYTHON) -c '$(VERSION); sys.exit(version < (3, 11) and "mlgcp needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c '$(VERSION); sys.exit(($(TOO_NEW)) and "On an Intel Mac, mlgcp needs Python 3.11 to 3.13: make PYTHON=python3.13")'
	$(if $(COPIED_VENV),@echo ".venv was made in another folder and cannot work here. Making it again."; rm -rf .venv)
	$(PYTHON) -m venv .venv

# A cplex package that is already there is left alone: it may be linked to a full licence.
.venv/installed: requirements.txt pyproject.toml mlgcp/__init__.py $(COPIED_VENV) | $(BIN)/pip
	@echo "Installing into .venv; the first time takes a minute or two."
	@grep -v '^cplex==' $< > .venv/requirements.txt
	@grep '^cplex==' $< > .venv/requirements-cplex.txt
	@$(BIN)/pip install -q -r .venv/requirements.txt
	@$(BIN)/pip show -q cplex 2>/dev/null || $(TRY_TO_INSTALL) -r .venv/requirements-cplex.txt >/dev/null 2>&1 || true
	@$(BIN)/pip install -q --no-deps -e .
	@$(BIN)/python -m compileall -q mlgcp $(notdir $(LINKS))
	@$(BIN)/python -m mlgcp.solvers.engines
	@touch $@

# The other solvers have no package for some Pythons and machines. The tests that need one then skip.
.venv/installed-benchmark: requirements-benchmark.txt .venv/installed
	@while read -r package; do \
		$(TRY_TO_INSTALL) "$$package" >/dev/null 2>&1 || echo "Could not install $$package, so going on without it."; \
	done < $<
	@touch $@

.venv/installed-%: requirements-%.txt .venv/installed
	@$(BIN)/pip install -q -r $<
	@touch $@
