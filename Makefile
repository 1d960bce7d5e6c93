PYTHON ?= python3
BIN := .venv/bin
# The tests start the program hundreds of times, and it would be compiled anew for each.
unexport PYTHONDONTWRITEBYTECODE

PYTEST := $(BIN)/pytest -q -n 4 --dist worksteal
INSTALL := sh tools/system-packages.sh
SOUND := libportaudio2 libasound2-plugins pulseaudio pulseaudio-utils

.PHONY: run test test-all test-windows windows lint lint-other-systems bench radio-packages

run: .venv/.run
	@$(BIN)/wsem $(ARGS)

test:
	$(MAKE) --no-print-directory -j 2 radio-packages lint
	$(PYTEST) -m "not slow"

test-all: test lint-other-systems
	$(INSTALL) cwdaemon iproute2 $(SOUND) chromium chromium-driver
	$(PYTEST) -m slow

test-windows: .venv/.dev
	$(INSTALL) wine wine64 libhamlib-utils $(SOUND)
	PYTHON_ZIP="$(PYTHON_ZIP)" $(BIN)/python -m tools.windows.wine $(ARGS)

windows: .venv/.dev
	@$(BIN)/python -m tools.windows.build "$(PYTHON_ZIP)"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-other-systems: .venv/.dev
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin

bench: radio-packages .venv/.dev
	$(INSTALL) iproute2 tlf hamradio-files
	$(BIN)/python -m benchmarks $(ARGS)

radio-packages:
	$(INSTALL) libhamlib-utils python3-hamlib

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[dev]'
	touch $@ .venv/.run
