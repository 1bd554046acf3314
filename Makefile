PYTHON ?= python3
BIN := .venv/bin

# Tests start Python hundreds of times, and each would otherwise compile every module afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-desktops test-installs lint-workflow bench gallery api-tables references

demo: .venv/.has-demos
	$(BIN)/dotstack demo

test: .venv/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 2 --dist loadfile

test-desktops: .venv/.has-test
	$(BIN)/pytest -m desktops --numprocesses 2 --dist loadfile

test-installs: .venv/.has-test
	$(BIN)/pytest -m installs tests/installs --numprocesses 2 --dist loadfile

lint-workflow: .venv/.has-test
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/zizmor --offline --strict-collection --config .github/zizmor.yml .github/workflows

bench: .venv/.has-bench
	$(BIN)/python -m benchmarks $(ONLY)

gallery: .venv/.has-demos
	$(BIN)/python scripts/gallery.py $(if $(DATA),--data "$(DATA)") $(ONLY)

api-tables: .venv/.has-test
	$(BIN)/python scripts/api_tables.py

references: .venv/.has-test
	$(BIN)/python scripts/references.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
