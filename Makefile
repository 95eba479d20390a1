# Everything is built under build/, and packages go to dist/.
PREFIX ?= /usr/local
PYTHON := build/venv/bin/python
# Two files at a time. The tests of one file share builds and folders.
PYTEST := $(PYTHON) -m pytest --numprocesses 2 --dist loadfile --durations 10
BUILD_SOLUTION := dotnet build Dak.sln -c Release --disable-build-servers --nologo -v quiet
XUNIT := dotnet test tests/Dak.Tests -c Release --no-build
width = DOTNET_MaxVectorTBitWidth=$(1) DOTNET_PreferredVectorBitWidth=$(1)
export R_LIBS := $(CURDIR)/build/r-library$(if $(R_LIBS),:$(R_LIBS))
export OPENBLAS_NUM_THREADS := 1

.NOTPARALLEL:
.PHONY: build demo generate quick test test-all test-long test-current test-ports lint bench bench-stream reproduce fuzz dist install clean tools

build:
	tools/install-packages.sh build
	test -x $(PYTHON) || /usr/bin/python3 -m venv --system-site-packages build/venv
	$(PYTHON) -m pip install --quiet --force-reinstall --no-deps --no-index --no-build-isolation ./bindings/python
	Rscript -e 'source("bindings/r/dakscan.R")'

tools:
	tools/install-packages.sh build develop

demo: build
	examples/demo/run.sh

# Gives dak.h and the bindings the layouts and names that the core declares.
generate: tools
	dotnet run --project tools/Dak.Codegen -c Release --disable-build-servers
	Rscript -e 'roxygen2::roxygenise("bindings/r", load_code = "source")'

# Checks a change to the core, without the native builds. Only the kernels' tests need every vector width.
quick:
	$(BUILD_SOLUTION)
	$(call width,512) $(XUNIT) --filter 'Category!=CrossLanguage&Category!=Long'
	$(call width,256) $(XUNIT) --filter Category=Kernel & \
	    $(call width,128) $(XUNIT) --filter Category=Kernel; narrow=$$?; wait $$! && exit $$narrow

test: tools build quick
	$(XUNIT) --filter 'Category=CrossLanguage&Category!=Long' & \
	    Rscript -e 'testthat::test_dir("tests/r", reporter = "check")'; in_r=$$?; wait $$! && exit $$in_r
	$(PYTEST) -m 'not long'

test-all: test test-long test-current test-ports

# Emulated processors, installs from source, and the soaks and studies at length.
test-long: tools build
	tools/install-packages.sh emulate
	$(BUILD_SOLUTION)
	$(XUNIT) --filter Category=Long
	$(PYTEST) -m long

test-current:
	tools/test-current.sh

test-ports: tools build
	tools/install-packages.sh cross emulate ports
	rm -rf build/ports/dist build/ports/cases
	packaging/dist.sh build/ports/dist
	$(BUILD_SOLUTION)
	DAK_KEEP_CASES=$(CURDIR)/build/ports/cases $(XUNIT) --filter 'DisplayName~COnEachVectorBuild&DisplayName~baseline'
	$(PYTEST) tests/ports

lint: tools build
	tools/lint.sh

bench: tools build
	$(PYTHON) benchmarks/bench.py

bench-stream: tools build
	$(PYTHON) benchmarks/stream.py

reproduce: tools build
	$(PYTHON) studies/reproduce.py $(PARTS)

fuzz: tools build
	DAK_FUZZ_ROUNDS=10000000 $(PYTHON) -m pytest -s tests/c -k fuzz

dist:
	tools/install-packages.sh build cross
	packaging/dist.sh dist

install:
	packaging/install-c.sh "$(DESTDIR)$(PREFIX)"

clean:
	rm -rf build dist bindings/python/build bindings/python/*.egg-info
