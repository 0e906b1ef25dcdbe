# Each target sets up what it needs in .venv. Python 3.11 or later is all that must be there.
PYTHON ?= python3
BIND ?= 127.0.0.1:8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# A file stays with one process, so that what its tests share is built once.
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

ORDINARY := not (browser or faults or packaging)
# Without cached bytecode, each process of the tests would compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-slow-sqlite test-postgresql test-browser test-faults test-packaging lint bench messages screenshots pins

demo: .venv/run-ready
	$(BIN)/python manage.py demo --bind $(BIND)

# For every change.
test: .venv/dev-ready
	$(PYTEST) -m "not slow and $(ORDINARY)"

# The sweeps and other slow tests, which `make test` leaves out.
test-slow: .venv/dev-ready
	$(PYTEST) -m "slow and $(ORDINARY)"

# CI's two halves. With `make test` they run every ordinary test, and a slow one twice only if the database matters.
test-slow-sqlite: .venv/dev-ready
	TEST_DATABASE_URL= TEST_REDIS_URL= $(PYTEST) -m "slow and (any_database or both_databases or not database) and $(ORDINARY)"

test-postgresql: export TEST_DATABASE_URL ?= postgres://postgres@127.0.0.1:5432/postgres
test-postgresql: export TEST_REDIS_URL ?= redis://127.0.0.1:6379/9
test-postgresql: .venv/dev-ready
	$(PYTEST) -m "database and not any_database and $(ORDINARY)"

# Needs Chromium on the PATH, or its path in CHROMIUM.
test-browser: .venv/dev-ready
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m browser tests/browser

# Needs Linux, and the programs of PostgreSQL and Redis. Each file starts its own installation, and mostly waits.
test-faults: .venv/dev-ready
	$(BIN)/pytest -q -n 3 --dist loadfile -m faults tests/faults

test-packaging: .venv/dev-ready
	$(BIN)/pytest -q -m packaging tests/citygate/commands/test_packaging.py

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# ediel is only measured beside our own reader. It imports pytz without declaring it.
bench: .venv/dev-ready
	$(INSTALL) -c requirements.txt ediel==0.0.34 pytz
	$(BIN)/python -m benchmarks

# Brings the catalogues in citygate/locale/ in step with the source.
messages: .venv/run-ready
	$(BIN)/python -m tools.catalogues

# Renews the manual's pictures in docs/images/. Needs Chromium.
screenshots: .venv/dev-ready
	$(BIN)/python -m tools.screenshots

# Needs uv.
pins:
	uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml -o requirements.txt
	uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 --group dev -c requirements.txt -o requirements-dev.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run-ready: requirements.txt | $(BIN)/python
	$(INSTALL) -r requirements.txt
	touch $@

.venv/dev-ready: requirements-dev.txt .venv/run-ready
	$(INSTALL) -r requirements-dev.txt
	touch $@
