#!/usr/bin/env bash
# Builds the solution, runs its tests, and ends with their count. It needs only the .NET SDK.
#
#   scripts/test.sh [--no-build] [--filter EXPRESSION] [PROJECT_FOLDER...]
#
# A project that does not build, crashes, hangs or runs no test counts as a failure.
set -uo pipefail
cd "$(dirname "$0")/.." || exit 2

build=true
# Elsewhere, scripts/test-platforms.sh runs the tests for Windows under Wine.
filter='Platform!=Windows'
[[ ${OS:-} != Windows_NT ]] || filter='Platform!=None'
projects=()
while (($#)); do
    case $1 in
        --no-build) build=false ;;
        --filter)
            filter+="&(${2:?--filter needs an expression})"
            shift
            ;;
        -*)
            echo "usage: $0 [--no-build] [--filter EXPRESSION] [PROJECT_FOLDER...]" >&2
            exit 2
            ;;
        *) projects+=("$1") ;;
    esac
    shift
done
((${#projects[@]})) || projects=(tests/*.Tests)

if $build && ! dotnet build L1Native.sln -c Release -v quiet; then
    echo "0 passed, 1 failed"
    exit 1
fi

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT

# Prints one counter of the latest run, or 0 if the run left no report.
counter() {
    local value
    value=$(sed -n "s/.*<Counters.* $1=\"\([0-9]*\)\".*/\1/p" "$results/run.trx" 2>/dev/null)
    echo "${value:-0}"
}

# Runs one project's tests, and hides the runner's routine lines.
run_tests() {
    local routine='^Results File\|^Test run for\|^A total of\|^Data collector .Blame. message: All\|^$'
    rm -f "$results/run.trx"
    dotnet test "$1" -c Release --no-build --filter "$filter" \
        --blame-hang-timeout 5m --blame-hang-dump-type none \
        --results-directory "$results" --logger "trx;LogFileName=run.trx" | sed "/$routine/d"
}

passed=0
failed=0
skipped=0
for project in "${projects[@]}"; do
    run_tests "$project"
    status=$?
    good=$(counter passed)
    bad=$(counter failed)
    ((skipped += $(counter total) - good - bad))

    if ((bad == 0 && (status != 0 || good == 0))); then
        echo "$project crashed, was not built or ran no test."
        bad=1
    fi
    ((passed += good))
    ((failed += bad))
done

if ((skipped)); then
    echo "$passed passed, $failed failed, $skipped skipped"
else
    echo "$passed passed, $failed failed"
fi
((failed == 0))
