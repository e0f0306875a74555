PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: reproduce expected reference test test-all kernels lint docs test-cluster audit bench bench-searches bench-release bench-scale lock

reproduce: .venv/ready
	@$(BIN)/serial-inventory reproduce --cores $(CORES) $(FLAGS)

expected: reproduce
	$(BIN)/python workflow/scripts/expected.py refresh

reference: .venv/ready
	$(BIN)/python workflow/scripts/reference.py

test: .venv/ready
	@$(MAKE) --no-print-directory --jobs 2 kernels lint
	$(PYTEST) -m "not slow and not cluster"

test-all: test
	$(PYTEST) -m "slow and not cluster"

# Compiled once here, and not by each of the tests' workers.
kernels: .venv/ready
	$(BIN)/python -m serial_inventory.studies.warm_up

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow examples/module/Snakefile
	$(BIN)/python -m snakemake --lint

docs: .venv/ready
	$(BIN)/mkdocs build --strict

test-cluster: .venv/ready
	bash tests/with_slurm.sh $(BIN)/python -m pytest -m cluster --ignore tests/workflow/test_grid_engine.py
	bash tests/with_grid_engine.sh $(BIN)/python -m pytest -m cluster tests/workflow/test_grid_engine.py

audit: kernels
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.audit $(FLAGS)

bench: kernels .venv-peer/ready
	$(BIN)/python benchmarks/speed.py .venv-peer/bin/python $(ONLY)

bench-searches: kernels
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.searches $(FLAGS)

bench-release: kernels
	$(BIN)/python benchmarks/speed.py - against_the_release

bench-scale: kernels
	$(BIN)/python benchmarks/scale.py

lock: .venv/ready
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock

.venv/ready: requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet $$(grep '^uv==' requirements.lock)
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv --requirement requirements.lock
	$(BIN)/uv pip install --quiet --python .venv --no-deps --editable .
	touch $@

# stockpyl needs NumPy 1, so it lives apart.
.venv-peer/ready: benchmarks/peer-requirements.txt | .venv/ready
	$(PYTHON) -m venv .venv-peer
	$(BIN)/uv pip install --quiet --python .venv-peer --no-deps --requirement $<
	touch $@
