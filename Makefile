# Each target makes the virtual environment that it needs. Set-up reports on standard error, so that
# `echo かな | make -s run` prints only the result.
PYTHON ?= python3
DEV ?= .venv-dev
COMPILED := pyproject.toml setup.py $(shell find imeengine plugins tools -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
INSTALL := -m pip install --quiet --disable-pip-version-check
PYTEST := -m pytest -q -rfEs -n auto

.PHONY: run train test test-all test-core lint wheel benchmark clean

run: .venv/ready
	@.venv/bin/imeengine $(ARGS)

train: .venv/ready-to-train
	@.venv/bin/imeengine-train $(or $(ARGS),--help)

test: $(DEV)/ready
	$(DEV)/bin/python $(PYTEST) -m 'not heavy' --ignore tests/neural $(ARGS)

# Adds the tests that need torch, transformers, KenLM or real windows, and the papers' studies.
test-all: $(DEV)/ready-for-all
	$(DEV)/bin/python $(PYTEST) $(ARGS)

# Without the training tools, whose dependencies lag behind new versions of Python. Give PYTHON to choose one.
test-core:
	$(PYTHON) -m venv --clear .venv-core
	IMEENGINE_SKIP_TRAINING=1 .venv-core/bin/python $(INSTALL) -e '.[test]'
	PYTHONWARNINGS=error .venv-core/bin/python $(PYTEST) -W error -m 'not heavy and not training' \
		tests/cli tests/engine tests/files tests/ime tests/text tests/user $(ARGS)

lint: $(DEV)/ready-for-all
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports
	$(DEV)/bin/python .ci/check_imports.py

# Writes an sdist and, from that, a manylinux wheel for this Python and later ones, to dist/.
wheel:
	$(PYTHON) -m venv .venv-wheel
	.venv-wheel/bin/python $(INSTALL) build auditwheel patchelf
	rm -rf build/unrepaired
	IMEENGINE_STABLE_ABI=1 .venv-wheel/bin/python -m build --outdir build/unrepaired
	PATH="$(CURDIR)/.venv-wheel/bin:$$PATH" auditwheel repair build/unrepaired/*.whl --wheel-dir dist
	cp build/unrepaired/*.tar.gz dist/

# SETS is the folder of *-dev.tsv files. See docs/benchmarks.md.
benchmark: $(DEV)/ready
	for name in accuracy corrections files speed keystrokes; do $(DEV)/bin/python -m benchmarks.$$name $(SETS) || exit; done

.venv/ready: $(COMPILED)
	@echo "Installing into .venv; compiling takes about a minute." >&2
	@$(PYTHON) -m venv .venv
	@IMEENGINE_SKIP_TRAINING=1 .venv/bin/python $(INSTALL) -e '.[ibus]' >&2 </dev/null
	@touch $@

.venv/ready-to-train: $(COMPILED)
	@echo "Installing the training tools into .venv." >&2
	@$(PYTHON) -m venv .venv
	@.venv/bin/python $(INSTALL) -e '.[ibus,train]' >&2 </dev/null
	@touch .venv/ready $@

$(DEV)/ready: $(COMPILED)
	$(PYTHON) -m venv $(DEV)
	$(DEV)/bin/python $(INSTALL) -e '.[dev]'
	@touch $@

# The first three are the `neural` extra's. Naming that would compile everything again.
$(DEV)/ready-for-all: $(DEV)/ready
	$(DEV)/bin/python $(INSTALL) torch==2.13.0 'transformers>=5.0' 'safetensors>=0.5' \
		kenlm playwright 'dask[dataframe]'
	@touch $@

clean:
	rm -rf .venv .venv-* build dist *.egg-info
	find imeengine plugins tools -name '*.so' -delete
