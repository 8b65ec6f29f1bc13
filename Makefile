PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
# Wine gets a network with nothing but loopback, where the system allows that.
OFFLINE = $(shell unshare -rn true 2>/dev/null && echo unshare -rn)

.PHONY: demo test test-slow lint test-install test-lowest wheelhouse soak fuzz bench screenshots recording clean
.PHONY: windows-zip windows-test-libraries test-windows test-windows-suite lint-workflow reference

demo: .venv/.product
	$(BIN)/keypad demo

# Most tests wait on a simulated line, so more workers than cores pays. Everything is compiled
# first. With PYTHONDONTWRITEBYTECODE set, each worker and each started program would do that again.
test: lint
	$(BIN)/python -m compileall -q keypad_tui tests/support
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q --collect-only | tail -n 1
	$(BIN)/pytest -q -n 6 --dist worksteal -m "not slow"

# The real program on a pseudo-terminal, and random input.
test-slow: .venv/.tools
	$(BIN)/pytest -q -n 4 --dist worksteal -m slow

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A wheel and a git URL, each with pip and with uv. ONLY="--source wheel" narrows it.
test-install: .venv/.tools
	$(BIN)/python -m tests.install.clean_install $(ONLY)

# The tests, on the oldest version that pyproject.toml allows of each dependency.
test-lowest: .venv/.tools
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct pyproject.toml \
		> $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/pins.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest -q -n 4 $(ONLY)

# A portable folder with its own Python. It needs Linux and micromamba, and no Wine.
windows-zip: .venv/.tools
	$(BIN)/python -m tools.windows_zip

# The zip and the wheel, on Python for Windows under Wine.
test-windows: windows-zip windows-test-libraries
	$(OFFLINE) $(BIN)/pytest -q -n 2 --dist loadgroup --timeout 400 tests/wine $(ONLY)

# The ordinary tests under Wine, which is slow. ONLY=tests/project narrows it.
test-windows-suite: windows-zip windows-test-libraries
	$(OFFLINE) $(BIN)/python -m tests.wine.suite -q -n 3 --dist worksteal $(ONLY)

windows-test-libraries: .venv/.tools
	$(BIN)/python -m tests.wine.libraries

lint-workflow: build/actionlint
	PATH="$(CURDIR)/$</bin:$$PATH" actionlint

build/actionlint:
	micromamba create --quiet --yes --prefix $(CURDIR)/$@ --override-channels \
		--channel conda-forge actionlint shellcheck

# All that a computer with no internet needs.
wheelhouse: | $(BIN)/python
	$(BIN)/python -m pip wheel --quiet --wheel-dir wheelhouse .

soak: .venv/.tools
	$(BIN)/python -m benchmarks.soak

# Damaged input for each parser. ONLY="lists --seconds 60" narrows it.
fuzz: .venv/.tools
	$(BIN)/python -m tests.fuzz $(ONLY)

bench: .venv/.tools
	$(BIN)/python -m benchmarks.speed

screenshots: .venv/.tools
	$(BIN)/python -m tests.tui.screenshots

# The README's tour. It needs the font DejaVu Sans Mono.
recording: .venv/.tools
	$(BIN)/python -m tests.tui.recording

# The manual's pages of commands, keys and parameters. A test fails while one is out of date.
reference: .venv/.product
	$(BIN)/python -m tools.reference

clean:
	rm -rf .venv build dist wheelhouse

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/.product
