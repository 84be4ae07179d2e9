# Needs only Python and make. Choose the interpreter with `make PYTHON=python3.12`.
# `make` and `make test` are scripts/make.py, which Windows runs without make.
PYTHON ?= python3
READY := .venv/.ready
EXTRAS := .venv/.extras
IN_ENV := PATH="$(CURDIR)/.venv/bin:$$PATH"
REPRO := $(IN_ENV) python "$(CURDIR)/scripts/repro.py"
# uv leaves it to Python to compile a module on first use. That must be kept for the next process.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all env test lint bench sources lab student-book lock

all: $(READY)  ## regenerate every figure, table and verdict
	@$(IN_ENV) python scripts/make.py

env: $(READY)  ## only build .venv, with what `make` needs, and compile it
	-@.venv/bin/python -m compileall -qq -j0 -x /tests/ .venv/lib

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) scripts/make.py env

$(EXTRAS): $(READY)
	@$(IN_ENV) python scripts/make.py tools

test: $(EXTRAS)  ## unit tests, and every notebook under nbval; SLOW=1 adds the slow ones
	@$(IN_ENV) python scripts/make.py test

lint: $(EXTRAS)
	$(IN_ENV) ruff check .
	$(IN_ENV) ruff format --check .
	$(IN_ENV) mypy

bench: $(EXTRAS)  ## speed against peers; one alone with `make bench ONLY=dispatch`
	$(IN_ENV) python -m benchmarks $(ONLY)

sources: $(EXTRAS)  ## the public data that the papers name, downloaded first (docs/sources.md)
	@$(IN_ENV) storagelab download
	@$(IN_ENV) storagelab check --profile sources
	rm -rf build/sources
	$(IN_ENV) storagelab init build/sources --profile sources
	cp -RL data/sources build/sources/data/
	@mkdir -p build/cases build/sources/build && cp -R build/cases build/sources/build/
	cd build/sources && $(REPRO)

lab: $(READY)  ## the lectures and the homework in JupyterLab
	$(IN_ENV) storagelab lab

student-book: all  ## the book with no solutions, in build/student-book/
	$(IN_ENV) storagelab book --student

lock: $(READY)  ## pin what pyproject.toml asks for, for every system; UPGRADE=--upgrade moves the pins
	$(IN_ENV) uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet $(UPGRADE) --output-file requirements.lock
