PYTHON ?= python3
BIN := .venv/bin
PACKAGES := cli components coupler couplings cython_kernels
KERNELS := $(wildcard cython_kernels/*.pyx cython_kernels/*.pxi)

.PHONY: install run test lint check-install validate calibrate climatology bench clean

install: .venv/installed

.venv/installed: pyproject.toml CMakeLists.txt $(KERNELS)
	@test -x $(BIN)/python || $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "Mallotus needs Python 3.11 or later, and $(PYTHON) is older or missing." \
			"Name another, as in: make PYTHON=python3.12" >&2; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@

run: install
	$(BIN)/mallotus run --resolution 40 --years 24 --out runs/latest --overwrite

test: install
	$(BIN)/pytest --numprocesses 2

# mypy and import-linter cannot see through the editable install, so they get a folder of links.
.typing:
	mkdir -p .typing/mallotus
	for name in $(PACKAGES); do ln -s ../../$$name .typing/mallotus/$$name; done

lint: install .typing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint cython_kernels
	$(BIN)/mypy -p mallotus
	$(BIN)/lint-imports --no-cache

# Builds the last commit and installs it in new environments. ROUTES="wheel sdist git" tries all.
ROUTES ?= wheel
check-install: install
	ROUTES="$(ROUTES)" $(BIN)/pytest tests/install/check_install.py

validate: install
	set -e; for study in validation/[a-z]*.py; do $(BIN)/python $$study; done

# Fits barents-sea to the tables in a folder, and cross-validates it: make calibrate DATA=folder
calibrate: install
	$(BIN)/python calibration/barents_sea.py --data "$(or $(DATA),$(error Name the data folder: make calibrate DATA=folder))"

# Derives the built-in climatology anew, from Debian's ferret-datasets and libncarg-data.
climatology: install
	set -e; for script in climatology/[a-z]*.py; do $(BIN)/python $$script; done

bench: install
	set -e; for timing in benchmarks/[a-z]*.py; do $(BIN)/python $$timing; done

clean:
	rm -rf .venv .typing build dist
