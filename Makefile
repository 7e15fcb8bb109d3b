# Each target makes its own virtual environment. Set-up reports on standard error, so that
# `echo かな | make -s run` prints only the result.
PYTHON ?= python3
COMPILED := pyproject.toml setup.py $(shell find imeengine plugins tools -name '*.pyx' -o -name '*.pxd')
DEV := .venv-dev/bin

.PHONY: run test lint benchmark clean

run: .venv/ready
	@.venv/bin/imeengine $(ARGS)

test: .venv-dev/ready
	$(DEV)/pytest -q -rfEs -n auto $(ARGS)

lint: .venv-dev/ready
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports
	$(DEV)/python .ci/private_imports.py imeengine plugins tools benchmarks

# SETS is the folder of *-dev.tsv files. See docs/benchmarks.md.
benchmark: .venv-dev/ready
	$(DEV)/python -m benchmarks.compare $(SETS) $(ARGS)

.venv/ready: $(COMPILED)
	@echo "Installing into .venv; compiling takes a minute or two." >&2
	@$(PYTHON) -m venv .venv
	@.venv/bin/pip install --quiet --disable-pip-version-check -e '.[train,ibus]' >&2 </dev/null
	@touch $@

.venv-dev/ready: $(COMPILED)
	$(PYTHON) -m venv .venv-dev
	$(DEV)/pip install --quiet --disable-pip-version-check -e '.[dev]'
	@touch $@

clean:
	rm -rf .venv .venv-dev build dist *.egg-info
	find imeengine plugins tools -name '*.so' -delete
