#!/usr/bin/env bash
# Times the kernels against FFTW, OpenBLAS and CSparse, and prints the tables. Linux only: needs libfftw3 and libopenblas.
#
#   scripts/bench-kernels.sh [--quick] [--no-build] [GROUP...]
#
# A GROUP is Dct, DenseProduct, SparseProduct, Gram, Cholesky or Thread (default: all). --quick takes fewer samples.
# CORETYPE names OpenBLAS's kernels, in place of the widest that the processor has.
set -euo pipefail

project=$(cd "$(dirname "$0")/../bench/L1Native.Benchmarks" && pwd)
options=() filters=() build=true
for argument in "$@"; do
    case $argument in
        --quick) options+=(--quick) ;;
        --no-build) build=false ;;
        Dct | DenseProduct | SparseProduct | Gram | Cholesky | Thread) filters+=("*.Kernels.${argument}Benchmarks.*") ;;
        *) echo "Unknown argument '$argument': see the top of $0." >&2; exit 2 ;;
    esac
done

# An OpenBLAS older than the processor falls back to slow kernels, which would flatter ours.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
if [[ -n ${CORETYPE:-} ]]; then
    export OPENBLAS_CORETYPE=$CORETYPE
elif grep -qw avx512f /proc/cpuinfo; then
    export OPENBLAS_CORETYPE=SkylakeX
elif grep -qw avx2 /proc/cpuinfo; then
    export OPENBLAS_CORETYPE=Haswell
fi

# Short runs end before tiered compilation would optimise CSparse.
export DOTNET_TieredCompilation=0 OPENBLAS_NUM_THREADS=1

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
if $build; then dotnet build "$project" -c Release -v quiet >&2; fi
dotnet "$project/bin/Release/net10.0/L1Native.Benchmarks.dll" "${options[@]}" --artifacts "$results" --filter "${filters[@]:-*.Kernels.*}" >"$results/log" ||
    { grep -E -A3 'Exception|rror' "$results/log" >&2; exit 1; }

grep -m1 -A2 '^BenchmarkDotNet v' "$results/log"
for report in "$results"/results/*-github.md; do
    group=${report##*Kernels.}
    printf '\n%s\n\n' "${group%%Benchmarks*}"
    grep '^|.*[[:alnum:]-]' "$report" | tr -d '*'
done
