PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# The workers fill the cores, so numpy's own threads would only spin. Bytecode is always kept.
PYTEST := OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
	$(BIN)/python -m pytest --dist loadfile --no-loadscope-reorder

.PHONY: install demo test test-all lint bench dictionary constraints

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

demo: $(READY)
	$(BIN)/imbalance demo

test: $(READY)
	$(PYTEST) --numprocesses 2 -m "not long"

# Adds the long tests. Some of them mostly wait, so it takes a third worker to keep two cores busy.
test-all: $(READY)
	$(PYTEST) --numprocesses 3

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python -m benchmarks

dictionary: $(READY)
	$(BIN)/python -m pipelines.warehouse.dictionary > docs/data-dictionary.md

# Keeps the pins that still fit. Delete constraints.txt first to move to the newest releases.
constraints:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header \
		--no-annotate --output-file constraints.txt pyproject.toml
