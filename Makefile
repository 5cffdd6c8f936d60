PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test bench clean

demo: $(READY)
	$(BIN)/deutsch run --oracle oracles/balanced.json
	$(BIN)/deutsch batch oracles

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n auto

# ONLY=gates, ONLY=noise or ONLY=speed runs one part.
bench: $(READY)
	$(BIN)/python -m tests.benchmarks $(ONLY)

clean:
	rm -rf .venv dist .mypy_cache .pytest_cache .ruff_cache .hypothesis

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
