# docs/workflow.md describes these targets.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock
BUILD := $(BIN)/lithotherm build --cores $(CORES)

# Without cached bytecode, every job would spend seconds on compiling its imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all refit sample publish verify test lint bench lock clean
.NOTPARALLEL:

all refit sample publish verify: .venv/.runtime
	@$(BUILD) --target $@

test: .venv/.test
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/mypy

bench: .venv/.test
	$(BIN)/python benchmarks/run.py $(if $(MAGEMIN),--magemin "$(MAGEMIN)") $(ARGS)

# Keeps the pins that exist, so delete a line to upgrade its package.
lock:
	$(PYTHON) -m venv --clear .venv-lock
	.venv-lock/bin/pip install --quiet --no-compile -c requirements.lock -e '.[test]'
	.venv-lock/bin/pip list --format=freeze --exclude-editable --exclude pip --exclude setuptools > .venv-lock/lock
	mv .venv-lock/lock requirements.lock
	rm -rf .venv-lock

clean:
	rm -rf logs .snakemake results/.done $(filter-out results/published,$(wildcard results/*))

.venv/.created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/.runtime: pyproject.toml requirements.lock | .venv/.created
	$(INSTALL) -e .
	@touch $@

.venv/.test: .venv/.runtime
	$(INSTALL) -e '.[test]'
	@touch $@
