# Everything is built under build/, and packages go to dist/.
PREFIX ?= /usr/local
PYTHON := build/venv/bin/python
XUNIT := dotnet test tests/Dak.Tests -c Release --no-build
export R_LIBS := $(CURDIR)/build/r-library$(if $(R_LIBS),:$(R_LIBS))
export OPENBLAS_NUM_THREADS := 1

.NOTPARALLEL:
.PHONY: build demo test lint bench bench-stream reproduce fuzz dist install clean tools

build:
	tools/install-packages.sh build
	test -x $(PYTHON) || /usr/bin/python3 -m venv --system-site-packages build/venv
	$(PYTHON) -m pip install --quiet --force-reinstall --no-deps --no-index --no-build-isolation ./bindings/python
	Rscript -e 'source("bindings/r/dakscan.R")'

tools:
	tools/install-packages.sh build develop

demo: build
	examples/demo/run.sh

# The core's tests run once for each vector width.
test: tools build
	dotnet build tests/Dak.Tests -c Release --disable-build-servers
	for bits in 128 256 512; do \
	    DOTNET_MaxVectorTBitWidth=$$bits DOTNET_PreferredVectorBitWidth=$$bits $(XUNIT) --filter 'Category!=CrossLanguage' || exit 1; \
	done
	$(XUNIT) --filter Category=CrossLanguage
	Rscript -e 'testthat::test_dir("tests/r", reporter = "check")'
	$(PYTHON) -m pytest

lint: tools build
	tools/lint.sh

bench: tools build
	$(PYTHON) benchmarks/bench.py

bench-stream: tools build
	$(PYTHON) benchmarks/stream.py

reproduce: tools build
	$(PYTHON) studies/reproduce.py

fuzz: tools build
	DAK_FUZZ_ROUNDS=10000000 $(PYTHON) -m pytest -s tests/c -k fuzz

dist: tools
	packaging/dist.sh dist

install:
	packaging/install-c.sh "$(DESTDIR)$(PREFIX)"

clean:
	rm -rf build dist bindings/python/build bindings/python/*.egg-info
