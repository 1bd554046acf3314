PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench gallery

demo: .venv/.has-demos
	$(BIN)/dotstack demo

test: .venv/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 2 --dist loadfile

bench: .venv/.has-bench
	$(BIN)/python -m benchmarks $(ONLY)

gallery: .venv/.has-demos
	$(BIN)/python scripts/gallery.py $(if $(DATA),--data "$(DATA)") $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
