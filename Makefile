PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

FOLDERS := cli flows reports sql transforms models domain data

.PHONY: demo test quick lint benchmark docs site install constraints

demo: $(INSTALLED)
	$(BIN)/railrisk demo

test: $(INSTALLED) .venv/duckdb-1.1
	$(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

quick: $(INSTALLED)
	$(BIN)/pytest -n auto --dist loadfile -m 'not slow'

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

benchmark: $(INSTALLED)
	$(BIN)/python benchmarks/run.py

docs: $(INSTALLED)
	$(BIN)/python -m railrisk.cli.reference .
	$(MAKE) site

# The searchable manual, in site/. A broken link fails the build.
site: $(INSTALLED)
	$(BIN)/zensical build --strict

install: $(INSTALLED)

# Type checkers and editors cannot follow pip's hook for an editable install. They find the links in .venv/checkout.
$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "railrisk needs Python 3.11 or newer: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	mkdir -p .venv/checkout/railrisk
	for name in $(FOLDERS) __main__.py py.typed; do ln -sfn "../../../$$name" ".venv/checkout/railrisk/$$name"; done
	echo "$(CURDIR)/.venv/checkout" > "$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')/railrisk-checkout.pth"
	$(BIN)/python -m compileall -q $(FOLDERS)
	touch $@

# The oldest client that must open the warehouse. It has no wheel for every Python; its test skips then.
.venv/duckdb-1.1: | $(INSTALLED)
	-$(BIN)/python -m pip install --quiet --no-warn-conflicts --only-binary :all: --target $@ 'duckdb==1.1.3'

# Pins what is installed now.
constraints:
	$(BIN)/python -m pip list --format freeze --exclude-editable --exclude pip --exclude setuptools > constraints.txt
