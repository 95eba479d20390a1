#!/bin/sh
# Every linter, over source and tests. Run it with `make lint`.
set -eux
cd "$(dirname "$0")/.."

dotnet build Dak.sln -c Release --disable-build-servers --nologo -v quiet
dotnet format Dak.sln --verify-no-changes --no-restore

/usr/bin/python3 -m flake8
(cd bindings/python && /usr/bin/python3 -m mypy --strict dakscan)
(cd bindings/python && MYPYPATH=. /usr/bin/python3 -m mypy --strict ../../studies ../../benchmarks ../../examples)

Rscript -e 'library(dakscan); folders <- c("bindings/r", "tests", "examples", "benchmarks")' \
    -e 'found <- unlist(lapply(folders, lintr::lint_dir), FALSE)' \
    -e 'invisible(lapply(found, print)); quit(status = length(found) > 0)'

# The C for Windows and macOS needs the cross tools, and `make test-ports` compiles it with warnings as errors.
gcc -std=c99 -Wall -Wextra -Wpedantic -Wshadow -Werror -fsyntax-only -Isrc/Dak.Native/include -Ibindings/r/src \
    -isystem "$(Rscript -e 'cat(R.home("include"))')" \
    src/Dak.Native/chooser/*.c src/Dak.Native/host/*.c src/Dak.Native/host/linux/*.c src/Dak.Native/host/posix/*.c \
    bindings/r/src/*.c tests/c/*.c tests/drivers/*.c examples/demo/*.c

# Neither dotnet format nor gcc limits a line's length.
find src tests tools bindings/r/src examples packaging \( -name '*.cs' -o -name '*.[ch]' -o -name '*.sh' \) \
    -not -path '*/native/*' \
    -exec awk 'length > 120 { print FILENAME ":" FNR ": over 120 columns"; found = 1 } END { exit found }' {} +
