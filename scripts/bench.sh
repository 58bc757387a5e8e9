#!/usr/bin/env bash
# The benchmarks behind docs/performance.md and docs/paper-experiments.md. Tables go to standard output, files to artifacts/bench.
#
#   scripts/bench.sh COMMAND [--quick] [--no-build] [ARGUMENT...]
#
#   gate [--renew]      work counts and allocations against bench/baseline.tsv
#   against REVISION    the gate's workloads timed on a git revision and on the working tree, in turn
#   solvers             each solver on each operator under BenchmarkDotNet, as Markdown and JSON
#   paper [--trials N] [--budget SECONDS] [--only METHOD] [--cell DECIBELS,COLUMNS]    the paper's two tables
#   figures             the paper's figures; needs python3-matplotlib
#   peers [CASE...]     time to equal accuracy; needs Linux, python3-{sklearn,liblinear,matplotlib} and r-cran-glmnet
#   limits [bandwidth|growth]
#   speedups [methods|fftw|threads|folds]    fftw needs libfftw3-double3
#   robust              coefficient errors under gross outliers
#
# PYTHON names the interpreter (default: /usr/bin/python3, which sees Debian's packages).
set -euo pipefail

usage() {
    sed -n '2,/^$/s/^# \{0,1\}//p' "$0" | head -n 15 >&2
    exit 2
}

root=$(cd "$(dirname "$0")/.." && pwd)
out=$root/artifacts/bench python=${PYTHON:-/usr/bin/python3}
build=true quick='' arguments=()
for argument in "$@"; do
    case $argument in
        --no-build) build=false ;;
        --quick) quick=--quick ;;
        *) arguments+=("$argument") ;;
    esac
done
[[ ${#arguments[@]} -gt 0 ]] || usage
set -- "${arguments[@]}"
command=$1
shift

project=L1Native.Bench
case $command in
    solvers) project=L1Native.Benchmarks ;;
    gate | against | paper | figures | peers | limits | speedups | robust) ;;
    *) usage ;;
esac
if $build; then dotnet build "$root/bench/$project" -c Release -v quiet >&2; fi
program=$root/bench/$project/bin/Release/net10.0/$project.dll
run() { dotnet "$program" "$@" ${quick:+"$quick"}; }
mkdir -p "$out"

case $command in
    gate) run gate "$root/bench/baseline.tsv" "$@" ;;
    against)
        [[ $# -eq 1 ]] || usage
        commit=$(git -C "$root" rev-parse --verify --quiet "$1^{commit}") || { echo "'$1' is not a git revision." >&2; exit 2; }
        if [[ ! -f $out/$commit/L1Native.dll ]]; then
            tree=$(mktemp -d)
            trap 'rm -rf "$tree"' EXIT
            git -C "$root" archive "$commit" | tar -x -C "$tree"
            dotnet build "$tree/src/L1Native" -c Release -v quiet -o "$out/$commit" >&2
        fi
        run against "$out/$commit"
        ;;
    solvers)
        DOTNET_TieredCompilation=0 run --filter '*.Solvers.*' --artifacts "$out/solvers" "$@" >"$out/solvers.log" ||
            { echo "BenchmarkDotNet failed: see $out/solvers.log." >&2; exit 1; }
        grep '[[:alnum:]-]' "$out"/solvers/results/*-github.md | tr -d '*'
        echo "Markdown and JSON are in $out/solvers/results." >&2
        ;;
    figures)
        run figures "$out/traces" "$@"
        "$python" "$root/bench/plots.py" paper "$out"
        ;;
    peers)
        "$python" "$root/bench/peers/run.py" "$program" "$out/peers$quick" ${quick:+"$quick"} "$@"
        "$python" "$root/bench/plots.py" peers "$out/peers$quick"
        ;;
    # Products outside a solve use every processor that .NET sees.
    limits) DOTNET_PROCESSOR_COUNT=1 run limits "$@" ;;
    *) run "$command" "$@" ;;
esac
