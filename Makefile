SHELL := bash
.SHELLFLAGS := -o pipefail -c
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt --editable
AS_TYPES := --quiet --stdin-filename watchbill/types.py
PYTHON_TYPES := $(BIN)/python openapi/python_types.py | $(BIN)/ruff check --fix-only $(AS_TYPES) | $(BIN)/ruff format $(AS_TYPES)
LOWEST := .venv/lowest
COMPILE := $(BIN)/python -m compileall -q --invalidation-mode checked-hash app workers watchbill
SUITE := --quiet --dist loadfile --no-loadscope-reorder
SLOWER ?= slow or long
MUTATED := .venv/mutated
TESTS ?= tests/$(FOLDER)

.PHONY: run test coverage test-long test-lowest mutate lint openapi typescript bench bench-full load

run: .venv/has-base
	exec $(BIN)/watchbill serve --demo --port $(PORT) --data-dir $${WATCHBILL_DATA_DIR:-.data}

# The tests start many interpreters and often wait for them, so the source is compiled once and three files run at a time.
# Idle BLAS threads would spin on the cores that they share.
test: .venv/has-test
	$(COMPILE)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(SUITE) --numprocesses 3 -m 'not slow and not long'

# Measuring slows every process down, so only two files run at a time, which leaves tests with time limits their margin.
coverage: .venv/has-test
	$(COMPILE)
	rm -rf .coverage
	OPENBLAS_NUM_THREADS=1 $(BIN)/coverage run -m pytest $(SUITE) --numprocesses 2 -m 'not long'
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

test-long: .venv/has-test
	$(BIN)/pytest --quiet --numprocesses 2 --dist loadfile -m '$(SLOWER)'

# These tests use every dependency: the service, its store, the solvers, the readers of tables and the command line.
# The packages are installed without bytecode, so Python must be free to cache what it compiles.
test-lowest: $(LOWEST)/installed
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(LOWEST)/bin/pytest $(SUITE) --numprocesses 2 -m 'not long' \
		tests/app/http/routes/test_{examples,jobs,owners,people}.py tests/watchbill/test_clients.py \
		tests/app/store/test_format.py tests/app/{intake,timetables,plans/evaluation} tests/workers/test_certificates.py

# Plants one small bug at a time in a copy of FOLDER, runs those of its TESTS that reach the bug, and lists the bugs that
# no test noticed. mutmut reads its settings only from a file, so one is written beside the copy.
mutate: .venv/has-test .venv/has-mutate
	@test -d '$(FOLDER)' || { echo 'Name a folder, as in `make mutate FOLDER=app/plans/lane`.'; exit 1; }
	rm -rf $(MUTATED) && mkdir -p $(MUTATED)/mutants
	git ls-files --cached --others --exclude-standard | tar --create --ignore-failed-read --files-from - | tar --extract --directory $(MUTATED)/mutants
	cp --recursive --parents $(FOLDER) $(MUTATED)
	printf '%s\n' '[mutmut]' 'source_paths = $(FOLDER)' 'pytest_add_cli_args_test_selection =' $(TESTS:%=' %') \
		'timeout_multiplier = 3' 'disable_mutation_types =' ' argument' ' string.lower' ' string.upper' > $(MUTATED)/setup.cfg
	cd $(MUTATED) && OPENBLAS_NUM_THREADS=1 ../bin/mutmut run $(MUTMUT) && ../bin/mutmut results
	@echo 'To see the bugs, run `cd $(MUTATED) && ../bin/mutmut browse`.'

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(PYTHON_TYPES) | diff - watchbill/types.py || { echo 'Run `make openapi`.'; exit 1; }
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/ci.yml

openapi: .venv/has-lint
	$(BIN)/python -m app.http.api > openapi/openapi.json
	$(PYTHON_TYPES) > .venv/types.py && mv .venv/types.py watchbill/types.py

typescript: openapi/node_modules/.installed
	cd openapi && npm run --silent lint && npm run --silent generate && npm run --silent typecheck && npm run --silent biome

bench: .venv/has-bench
	$(BIN)/python -m benchmarks

bench-full: .venv/has-bench
	$(BIN)/python -m benchmarks --full

load: .venv/has-bench
	$(BIN)/python -m benchmarks.load

openapi/node_modules/.installed: openapi/package.json
	cd openapi && npm install
	touch $@

$(LOWEST)/installed: pyproject.toml constraints.txt .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --no-compile --constraint $(LOWEST)/constraints.txt --editable . \
		hypothesis jsonschema-rs openpyxl psutil pytest pytest-timeout pytest-xdist pyyaml
	touch $@

.venv/has-base: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Watchbill needs Python 3.11 or later: set PYTHON.")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/has-%: .venv/has-base
	$(INSTALL) '.[$*]'
	touch $@
