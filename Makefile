PYTHON ?= python3
BIN := .venv/bin
PACKAGES := cli components coupler couplings cython_kernels
KERNELS := $(wildcard cython_kernels/*.pyx cython_kernels/*.pxi)

.PHONY: install install-dev run test test-exhaustive lint check-install validate calibrate climatology docs figures install-bench bench clean

# What a run needs, and no more.
install: .venv/installed
.venv/installed: pyproject.toml CMakeLists.txt $(KERNELS) | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# That, with the extras and the tools for tests, lint and the manual.
install-dev: .venv/dev-installed
.venv/dev-installed: pyproject.toml CMakeLists.txt $(KERNELS) | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[test,lint,docs]"
	touch .venv/installed $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "Mallotus needs Python 3.11 or later, and $(PYTHON) is older or missing." \
			"Name another, as in: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

run: install
	$(BIN)/mallotus run --years 24 --out runs/latest --overwrite

test: install-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not exhaustive"

# The long sweeps, the outside checkers, and runs that are really killed.
test-exhaustive: install-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m exhaustive

# mypy, import-linter and mkdocstrings cannot see through the editable install, so they get links.
.typing:
	mkdir -p .typing/mallotus
	for name in $(PACKAGES); do ln -s ../../$$name .typing/mallotus/$$name; done

lint: install-dev .typing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint cython_kernels
	$(BIN)/mypy -p mallotus
	$(BIN)/lint-imports --no-cache

# Builds the last commit and installs it in new environments. ROUTES="wheel sdist git" tries all.
ROUTES ?= wheel
check-install: install-dev
	ROUTES="$(ROUTES)" $(BIN)/pytest tests/install/check_install.py

validate: install-dev
	$(BIN)/python -m pip install --quiet "landlab>=2.10" "requireit<0.9"  # 0.9 needs Python 3.12
	failed=; for study in validation/[a-z]*.py; do \
		$(BIN)/python $$study || failed="$$failed $$study"; done; \
	test -z "$$failed" || { echo "Failed:$$failed" >&2; exit 1; }

# Fits barents-sea and barents-food-web to the tables in a folder: make calibrate DATA=folder
calibrate: install-dev
	$(BIN)/python tools/calibration/barents_sea.py --data "$(or $(DATA),$(error Name the data folder: make calibrate DATA=folder))"
	$(BIN)/python tools/calibration/barents_food_web.py --data "$(DATA)"

# Derives the built-in climatology anew, from Debian's ferret-datasets and libncarg-data.
climatology: install
	set -e; for script in tools/climatology/[a-z]*.py; do $(BIN)/python $$script; done

# Builds the manual into site/. A broken link or anchor fails it.
docs: install-dev .typing
	$(BIN)/mkdocs build --strict

# Runs the examples for the gallery's figures. For one: make figures ONLY=examples/own_model.py
figures: install-dev
	$(BIN)/python tools/manual/figures.py $(ONLY)

install-bench: .venv/bench-installed .venv-simlab/installed

.venv/bench-installed: pyproject.toml | .venv/dev-installed
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	touch $@

# xarray-simlab needs older libraries than ours.
.venv-simlab/installed: benchmarks/simlab-requirements.txt
	$(PYTHON) -m venv .venv-simlab
	.venv-simlab/bin/python -m pip install --quiet --requirement $<
	touch $@

# Most of the time goes to the run on the NumPy twins. To shorten it: make bench YEARS=1
# To measure as on a processor without AVX-512: make bench ISA=avx2
YEARS ?= 24
bench: install-dev install-bench
	$(BIN)/python benchmarks/run_all.py --years $(YEARS) $(if $(ISA),--isa $(ISA))

clean:
	rm -rf .venv .venv-simlab .typing build dist site
