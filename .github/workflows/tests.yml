name: Tests

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --editable ".[dev]"
      - name: Install the programs that the tests meet
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo DEBIAN_FRONTEND=noninteractive apt-get install -y mbpoll tshark zsh fish openssh-server
      - name: Add the loopback addresses that simulated drives move to
        if: runner.os == 'macOS'
        run: for host in $(seq 2 254); do sudo ifconfig lo0 alias "127.0.0.$host"; done
      - name: Lint
        if: runner.os == 'Linux'
        run: ruff check . && ruff format --check . && mypy && lint-imports
      - run: python -m pytest -q -n 6 --dist worksteal

  build:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: make windows-zip
      - run: .venv/bin/uv build
      - uses: actions/upload-artifact@v4
        with:
          name: keypad-tui
          path: dist/keypad*
          if-no-files-found: error

  try-the-zip:
    needs: build
    runs-on: windows-latest
    timeout-minutes: 10
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: keypad-tui
      - run: 7z x keypad-tui-*-windows.zip
      - run: keypad-tui/keypad.exe set sim://is7 DRV-03=5 --yes
