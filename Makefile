PYTHON ?= python3
BIN := .venv/bin
EVERYTHING := .[dev,cluster]
TOO_OLD := Marcy needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12
PYTEST_OPTIONS ?= --numprocesses 2 --dist loadfile

.PHONY: install demo test lint constraints benchmark

install: .venv/.installed

demo: .venv/.installed
	$(BIN)/marcy run --source demo

test: .venv/.installed-dev
	$(BIN)/pytest $(PYTEST_OPTIONS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.installed
	$(BIN)/python -m benchmarks $(BENCHMARK_OPTIONS)

constraints: .venv/.installed
	$(BIN)/uv pip compile --quiet --no-header --no-annotate --all-extras --python $(BIN)/python \
		--output-file constraints.txt pyproject.toml

# uv is several times quicker, but does not read pip's settings, so pip gets a turn if it fails.
define install
	@echo "Installing $(1) into .venv"
	@$(BIN)/python -m pip install --quiet uv \
		&& $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python \
			--constraint constraints.txt --editable '$(1)' \
		|| $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '$(1)'
	@touch $@
endef

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(call install,.)

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(call install,$(EVERYTHING))
	@touch .venv/.installed

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "$(TOO_OLD)")'
	$(PYTHON) -m venv .venv
