#!/usr/bin/env bash
# Compares the transform, dense and sparse operators on each BLAS found, over sizes and densities, on one thread.
#
#   scripts/bench-operators.sh [--quick] [--no-build] [OPTION...]
#
# --quick takes a few seconds. Other options go to `l1native compare`, such as --plot operators.png or --json.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
build=true columns=256,1024,4096 repeat=5 options=()
for argument in "$@"; do
    case $argument in
        --quick) columns=256,1024 repeat=3 ;;
        --no-build) build=false ;;
        *) options+=("$argument") ;;
    esac
done

add_default() {
    [[ " ${options[*]:-} " == *" $1"[\ =]* ]] || options+=("$1" "$2")
}
add_default --columns "$columns"
add_default --repeat "$repeat"
add_default --threads 1

if $build; then dotnet publish "$root/src/L1Native.Cli" -c Release -o "$root/artifacts/cli" -v quiet >&2; fi
"$root/artifacts/cli/l1native" info >&2
"$root/artifacts/cli/l1native" compare "${options[@]}"
