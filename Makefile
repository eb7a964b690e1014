# Every target sets up what it needs. PYTHON must be one that passagemath has wheels for.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
DEBIAN_BIN := $(CURDIR)/.venv-debian/bin
OLDER_BIN := $(CURDIR)/.venv-older/bin
OLDER_PYTHON ?= python3.13
SETUP := setup.cfg setup.py $(wildcard $(addprefix sage_degdet/kernel/*.,pyx pxi h))
export PATH := $(BIN):$(PATH)

# The tests run in several processes, so BLAS must not take all cores in each.
PARALLEL := -n auto --maxprocesses 4 --dist worksteal
test test-debian test-older test-numpy doctest: export OPENBLAS_NUM_THREADS := 1

.PHONY: demo sage test test-debian test-older test-numpy doctest coverage lint doc bench soak

demo: .venv/ready
	"$(BIN)/python" doc/demo.py

sage: .venv/ready
	SAGE_STARTUP_FILE="$(CURDIR)/doc/startup.sage" "$(BIN)/sage"

test: .venv/ready
	"$(BIN)/python" -m pytest -q $(PARALLEL)

# What the compiled kernel takes part in, as an installation without it runs it.
test-numpy: .venv/ready
	SAGE_DEGDET_KERNEL=off "$(BIN)/python" -m pytest -q $(PARALLEL) tests/kernel tests/arrays \
		tests/algorithms/test_degrees.py tests/algorithms/test_unlucky.py \
		tests/polytopes/test_polytopes.py doc/tour.rst README.md

doctest: .venv/ready
	"$(BIN)/sage" -t -p 2 sage_degdet

coverage: .venv/ready
	"$(BIN)/python" -m coverage run -m pytest -q
	"$(BIN)/python" -m coverage report

lint: .venv/ready
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

doc: .venv/ready
	"$(BIN)/python" -m sphinx -q -W --keep-going -b html doc doc/_build/html

bench: .venv/ready
	"$(BIN)/python" -m benchmarks

soak: .venv/ready
	"$(BIN)/python" -m tests.soak
	"$(BIN)/python" -m tests.alarms
	"$(BIN)/python" -m tests.kernel.sanitized

.venv/ready: $(SETUP)
	test -x "$(BIN)/python" || $(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install -q -e ".[passagemath,dask,test,dev]"
	touch $@

# Needs Debian's packages sagemath, python3-dev and python3-venv.
# Its Sage must not see the other one's programs.
test-debian: PATH := $(DEBIAN_BIN):/usr/bin:/bin
test-debian: .venv-debian/ready
	"$(DEBIAN_BIN)/python" -m pytest -q $(PARALLEL)

.venv-debian/ready: $(SETUP)
	/usr/bin/python3 -m venv --system-site-packages .venv-debian
	"$(DEBIAN_BIN)/python" -m pip install -q -e ".[dask,test]"
	touch $@

test-older: PATH := $(OLDER_BIN):$(PATH)
test-older: .venv-older/ready
	"$(OLDER_BIN)/python" -m pytest -q $(PARALLEL)

.venv-older/ready: $(SETUP)
	test -x "$(OLDER_BIN)/python" || $(OLDER_PYTHON) -m venv .venv-older
	"$(OLDER_BIN)/python" -m pip install -q "passagemath-standard==10.6.48" -e ".[dask,test]"
	touch $@
