# `make run ARGS="--cities DIR"` passes options on to gap-planner.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# uv takes seconds where pip takes minutes, but only pip follows a pip.conf.
install = ($(PIP) uv && $(BIN)/uv pip install --quiet -p .venv -c constraints.txt -e $(1)) || $(PIP) -e $(1)

# Without compiled modules, every start takes several times as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint browser kernels pins

run: .venv/.run
	$(BIN)/gap-planner $(ARGS)

test: .venv/.dev
	$(MAKE) --no-print-directory -j3 lint browser kernels
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

browser: .venv/.dev
	$(BIN)/python -m tests.support.chromium

kernels: .venv/.dev
	$(BIN)/python -m tests.support.warm_up

# Records the installed versions, after an upgrade that passes the tests.
pins: .venv/.dev
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit("GAP Planner needs Python 3.11 or newer." * (sys.version_info < (3, 11)) or None)'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,.)
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,'.[dev]')
	touch $@ .venv/.run
