PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint soak bench screenshots clean

demo: .venv/.product
	$(BIN)/keypad demo

# Most tests wait on a simulated line, so more workers than cores pays.
test: lint
	$(BIN)/pytest -q -n 4

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

soak: .venv/.tools
	$(BIN)/python -m benchmarks.soak

bench: .venv/.tools
	$(BIN)/python -m benchmarks.speed

screenshots: .venv/.tools
	$(BIN)/python -m tests.tui.screenshots

clean:
	rm -rf .venv dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/.product
