# `make run ARGS="--cities DIR"` passes options on to gap-planner, and `make test ARGS=...` to pytest.
# `PYTHON=path` chooses the Python of a new .venv.
BIN := .venv/bin
# Wheels only: a library that would need a compiler is refused at once.
FROM := -c constraints.txt --only-binary :all:
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check $(FROM)
# uv takes seconds where pip takes minutes, but only pip follows a pip.conf.
install = ($(PIP) uv && $(BIN)/uv pip install --quiet -p .venv $(FROM) -e $(1)) || $(PIP) -e $(1)
PYTEST := $(BIN)/pytest -n 2 --dist loadgroup --no-loadscope-reorder
ANY_PYTHON := python3 python3.14 python3.13 python3.12 python3.11 python $(PYTHON)

# Without compiled modules, every start takes several times as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick lint browser kernels front pins

run: .venv/.run
	$(BIN)/gap-planner $(ARGS)

test: .venv/.dev
	$(MAKE) --no-print-directory -j3 lint browser kernels
	$(PYTEST) $(ARGS)

# Lint, types and the tests that need no browser.
quick: .venv/.dev
	$(MAKE) --no-print-directory -j2 lint kernels
	$(PYTEST) -m "not browser" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

browser: .venv/.dev
	$(BIN)/python -m tests.support.chromium

kernels: .venv/.dev
	$(BIN)/python -m tests.support.warm_up

# Solves the built-in area for data/fronts/, after a change to its data, the model or the solver.
front: .venv/.run
	$(BIN)/python -m gapcore.workspace.ship

# Records the installed versions, after an upgrade that passes the tests. macOS 13 needs older
# releases of two libraries, so a Mac takes the newest that it has a wheel for.
pins: .venv/.dev
	$(BIN)/python -m pip freeze --exclude-editable \
		| sed -E 's/^(geopandas|pyproj)==.*/&; sys_platform != "darwin"/' > constraints.txt

$(BIN)/python:
	@for any in $(ANY_PYTHON); do \
		"$$any" -c 'import sys; sys.exit(sys.version_info < (3, 5))' 2>/dev/null && break; any=; \
	done; \
	[ -n "$$any" ] || { echo "GAP Planner needs Python 3.11 to 3.14, and found none." >&2; exit 1; }; \
	found=$$("$$any" .ci/find_python.py $(PYTHON)) && echo "Using $$found" && "$$found" -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,.)
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(call install,'.[dev]')
	touch $@ .venv/.run
