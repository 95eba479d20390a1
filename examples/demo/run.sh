#!/bin/sh
# Runs two real series, the Golub leukemia data and a monitor through Python, R and C, and checks that they agree.
# Run it with `make demo`.
set -eu
cd "$(dirname "$0")/../.."
native=$(src/build-native.sh)
out=build/demo
mkdir -p $out

Rscript -e 'data(golub, package = "multtest")' \
    -e "writeLines(sprintf('%.17g', c(Nile, co2, golub)), '$out/data.txt')"
gcc -std=c99 -Isrc/Dak.Native/include examples/demo/demo.c -L"$native" -Wl,-rpath,"$native" -ldak -o $out/demo

build/venv/bin/python examples/demo/demo.py < $out/data.txt > $out/Python
Rscript examples/demo/demo.R > $out/R
$out/demo < $out/data.txt > $out/C
for language in Python R C; do
    printf '\n%s\n' $language
    sed 's/^/  /' $out/$language
done
cmp $out/Python $out/R
cmp $out/Python $out/C
printf '\nAll three agree.\n'
