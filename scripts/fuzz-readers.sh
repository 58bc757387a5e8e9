#!/usr/bin/env bash
# Feeds each reader damaged files. A failure prints its seed, and "scripts/fuzz-readers.sh 1 SEED" repeats it.
#
#   scripts/fuzz-readers.sh [CASES_PER_READER [FIRST_SEED]]
set -euo pipefail

export L1NATIVE_FUZZ_CASES=${1:-20000} L1NATIVE_FUZZ_SEED=${2:-1000}
dotnet test "$(dirname "$0")/../tests/L1Native.IO.Tests" -c Release --filter 'FullyQualifiedName~Fuzzing'
