#!/usr/bin/env bash
# Runs the MPI tests under conda-forge's Open MPI 5, on a solution that is built already. It needs micromamba, and says
# so if it has none. Version 4 should be the system's own, so that the tool must find the launcher's library.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v micromamba >/dev/null; then
    echo "Skipped: there is no micromamba to install Open MPI 5 with."
    exit 0
fi

prefix=$PWD/artifacts/openmpi5
if [[ ! -x $prefix/bin/mpirun ]]; then
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge 'openmpi=5'
fi

L1NATIVE_TEST_MPIRUN=$prefix/bin/mpirun scripts/test.sh --no-build \
    --filter 'ShardsGiveTheModelOfTheWholeFile|AWorldOfAnotherSize' tests/L1Native.Mpi.Tests
