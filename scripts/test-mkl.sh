#!/usr/bin/env bash
# Tests on Intel's own oneMKL, on a solution that is built already. First the tool must find it, and survive copies that
# lack a part. Then the kernel, operator and solver tests run with every operation sent to it.
#
#   scripts/test-mkl.sh [PREFIX]
#
# PREFIX holds lib/libmkl_rt.so.N. Without one, micromamba installs MKL from conda-forge into artifacts/mkl.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ $(uname -sm) != "Linux x86_64" ]]; then
    echo "Skipped: this script needs Linux on x86-64. Elsewhere, set L1NATIVE_TEST_BACKEND=mkl and run dotnet test."
    exit 0
fi

prefix=$(realpath -m "${1:-artifacts/mkl}")
if [[ $# -eq 0 && ! -d $prefix/lib ]]; then
    if ! command -v micromamba >/dev/null; then
        echo "Skipped: there is no micromamba to install MKL with."
        exit 0
    fi
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge mkl
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MKLROOT CONDA_PREFIX

tool() { dotnet src/L1Native.Cli/bin/Release/net10.0/L1Native.Cli.dll "$@"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# copy_without PATTERN: prints a prefix that links to all of MKL's files but those that match.
copy_without() {
    local copy
    copy=$(mktemp -d -p "$work")
    mkdir "$copy/lib"
    ln -s "$prefix"/lib/lib{mkl,iomp}* "$copy/lib"
    find "$copy/lib" -name "$1" -delete
    echo "$copy"
}

# solves ARGUMENT...: each operator must reach the same answer on MKL.
solves() { tool compare --columns 128 --densities 0.3 --repeat 1 "$@" >/dev/null; }

for part in mkl_core mkl_intel_lp64; do
    broken=$(copy_without "lib$part.*")
    report=$(CONDA_PREFIX=$broken tool info) || fail "info stopped at an MKL without $part"
    [[ $report == *"lacks lib$part."* ]] || fail "info did not say that $part is missing"

    status=0
    tool info --blas "$broken/lib/libmkl_rt.so" 2>"$work/error" || status=$?
    [[ $status -eq 2 && $(<"$work/error") == *"lib$part."* ]] || fail "an MKL without $part was not refused by name"
done

MKLROOT=$broken CONDA_PREFIX=$prefix solves --blas mkl || fail "an incomplete MKL hid a complete one"
MKLROOT=$(copy_without 'libiomp*') solves --blas mkl || fail "MKL did not run without OpenMP"
MKL_INTERFACE_LAYER=ILP64 MKLROOT=$prefix solves --blas mkl || fail "MKL did not run with 64-bit integers"

CONDA_PREFIX=$prefix L1NATIVE_TEST_BACKEND=mkl scripts/test.sh --no-build --filter \
    'FullyQualifiedName~Tests.Kernels|FullyQualifiedName~Tests.Operators|FullyQualifiedName~Tests.Solvers' tests/L1Native.Tests
