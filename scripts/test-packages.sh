#!/usr/bin/env bash
# Shows that the packages work outside the repository: the installed tool fits a model, and so does a new console
# project. It does so for packages built here, and for those built from a clone of the last commit. Needs git and unzip.
#
#   scripts/test-packages.sh [here] [clone]
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cache=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //')
libraries=(L1Native L1Native.Blas L1Native.IO L1Native.MathNet L1Native.ML L1Native.Mpi)

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Shows a command's output only if it fails.
quietly() {
    if ! "$@" >"$work/log" 2>&1; then
        cat "$work/log"
        fail "$*"
    fi
}

inspect_libraries() {
    local name file dependencies
    for name in "${libraries[@]}"; do
        for file in "lib/net10.0/$name.dll" "lib/net10.0/$name.xml" README.md LICENSE THIRD-PARTY-NOTICES; do
            quietly unzip -l "feed/$name.$version.nupkg" "$file"
        done
        # MPDB starts an embedded portable PDB.
        unzip -p "feed/$name.$version.nupkg" "lib/net10.0/$name.dll" | grep -ac MPDB >/dev/null ||
            fail "$name has no symbols"
    done
    dependencies=$(unzip -p "feed/L1Native.$version.nupkg" '*.nuspec' |
        sed -n 's/.*<dependency id="\([^"]*\)".*/\1/p' | sort | xargs)
    [[ $dependencies == "CSparse L1Native.Blas" ]] || fail "the core package depends on $dependencies"
}

# Our packages come only from the new feed and unpack into an empty folder, so an older build of this version cannot
# stand in. All others come from NuGet's cache, which packing has filled.
isolate_nuget() {
    export NUGET_PACKAGES=$PWD/packages
    cat >nuget.config <<CONFIG
<configuration>
  <packageSources><clear /><add key="new" value="feed" /><add key="cache" value="$cache" /></packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="new"><package pattern="L1Native*" /></packageSource>
    <packageSource key="cache"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
CONFIG
}

use_tool() {
    quietly dotnet tool install L1Native.Cli --version "$version" --tool-path tool
    quietly tool/l1native fit samples/diabetes.csv --lambda-ratio 0.1 --out model.json
    grep -qw bmi "$work/log" || fail "the tool printed no coefficient for bmi"
    [[ $(tool/l1native predict model.json samples/diabetes.csv 2>/dev/null | wc -l) -eq 443 ]] ||
        fail "the tool did not predict 442 rows"
    quietly tool/l1native fit "$root/tests/L1Native.IO.Tests/Fixtures/zstd.parquet" --lambda 0.1
    quietly tool/l1native path samples/diabetes.csv --plot path.png
    [[ -s path.png ]] || fail "the tool drew no plot"
}

inspect_tool() {
    local folder manifest csparse_package csparse_file file package
    folder=$(dirname "$(find tool -name L1Native.Cli.dll | head -n 1)")
    manifest=$folder/L1Native.Cli.deps.json

    # RTR starts the header of precompiled code, without which every run would start slowly.
    grep -qaP 'RTR\x00' "$folder/L1Native.dll" || fail "the tool is not precompiled"

    csparse_package=$(grep -io 'csparse/[0-9.]*' "$manifest" | tail -n 1) || fail "the tool lacks CSparse"
    csparse_file=$(grep -o 'lib/[^"]*/CSparse.dll' "$manifest") || fail "the tool lacks CSparse.dll"
    cmp -s "$folder/CSparse.dll" "$cache/$csparse_package/$csparse_file" ||
        fail "CSparse is not as its authors built it"

    for file in LICENSE THIRD-PARTY-NOTICES LGPL-2.1.txt SkiaSharp-NOTICES.txt Arrow-LICENSE.txt; do
        [[ -s $folder/licenses/$file ]] || fail "the tool lacks $file"
    done
    while read -r package; do
        grep -qi "^$package " "$folder/licenses/THIRD-PARTY-NOTICES" ||
            fail "THIRD-PARTY-NOTICES does not list $package"
    done < <(bundled_packages "$manifest")
}

# Lists the packages of a deps.json, counting a package's native parts as that package.
bundled_packages() {
    sed -n 's|.*"path": "\([^/]*\)/.*|\1|p' "$1" | sed 's/\.\(nativeassets.*\|harfbuzz\)$//' | sort -u
}

# The new project's code is the samples, which check their own results.
use_libraries() {
    local name
    quietly dotnet new console --output app --no-restore --no-update-check
    for name in L1Native.IO L1Native.MathNet L1Native.ML L1Native.Mpi; do
        quietly dotnet add app package "$name" --version "$version" --no-restore
    done
    cp samples/L1Native.Samples/*.cs app
    quietly dotnet run --project app -p:NuGetAudit=false -- regression math-net ml-net
}

# check NAME SOURCE_FOLDER
check() (
    mkdir -p "$work/$1/samples/L1Native.Samples"
    cd "$work/$1"
    quietly dotnet pack "$2/L1Native.sln" -p:PackageOutputPath="$PWD/feed"
    version=$(dotnet msbuild "$2/src/L1Native" -getProperty:Version)
    cp "$2"/samples/*.{csv,libsvm} samples
    cp "$2"/samples/L1Native.Samples/*.cs samples/L1Native.Samples
    inspect_libraries
    isolate_nuget
    use_tool
    inspect_tool
    use_libraries
    echo "ok: the tool and a new project fit models, with packages from: $1"
)

(($#)) || set -- here clone
for source in "$@"; do
    case $source in
        here) check here "$root" ;;
        clone)
            quietly git clone "file://$root" "$work/source"
            check clone "$work/source"
            ;;
        *)
            echo "usage: $0 [here] [clone]" >&2
            exit 2
            ;;
    esac
done
