#!/usr/bin/env bash
# From Linux x64, runs tests and whole jobs on Windows x64 under Wine, or on Linux Arm64 under QEMU. The solution must
# have been built for Release, and .ci/install has the packages that this needs.
#
#   scripts/test-platforms.sh win-x64|linux-arm64
set -euo pipefail
cd "$(dirname "$0")/.."

platform=${1:-}
work=$(mktemp -d)

clean_up() {
    [[ ! -d $work/wine ]] || wineserver --kill --wait || true
    rm -rf "$work"
}
trap clean_up EXIT

publish() {
    dotnet publish "$@" -c Release -v quiet -p:RunAnalyzers=false
}

# run_tests PROJECT OPTION...: the options are those of xunit's console runner.
run_tests() {
    local project=$1
    shift
    timeout --kill-after 10 "$limit" "${emulator[@]}" "$work/runner/L1Native.Runner$suffix" \
        "tests/$project/bin/Release/net10.0/$project.dll" -nologo -nocolor "$@" </dev/null | tee "$work/log"
    grep -q 'Total: [1-9]' "$work/log"
}

case $platform in
    win-x64)
        # Without its debugger, Wine ends a program that crashes, and does not wait.
        export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES=winedbg.exe=d
        WINEDLLOVERRIDES='mscoree=;mshtml=' wineboot --init 2>/dev/null
        emulator=(wine)
        suffix=.exe
        # Wine 8 may hang after a test has failed.
        limit=2m
        ;;
    linux-arm64)
        emulator=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
        suffix=''
        limit=8m
        ;;
    *)
        echo "usage: $0 win-x64|linux-arm64" >&2
        exit 2
        ;;
esac

publish tests/L1Native.Runner -r "$platform" --self-contained -o "$work/runner"
run_tests L1Native.Tests -namespace L1Native.Tests.Kernels -namespace L1Native.Tests.Operators
if [[ $platform == win-x64 ]]; then
    run_tests L1Native.Tests -class L1Native.Tests.Distributed.CheckpointTests
    run_tests L1Native.IO.Tests
    run_tests L1Native.Cli.Tests -notrait Needs=dotnet
else
    # Fuzzing would take minutes here, and its odd JSON makes .NET look for OpenSSL.
    run_tests L1Native.IO.Tests -notrait Platform=Windows -nonamespace L1Native.IO.Tests.Fuzzing
fi

publish src/L1Native.Cli -r "$platform" --self-contained -o "$work/tool"
scripts/compare-jobs.py "dotnet '$PWD/src/L1Native.Cli/bin/Release/net10.0/L1Native.Cli.dll'" \
    "${emulator[*]} '$work/tool/l1native$suffix'"
