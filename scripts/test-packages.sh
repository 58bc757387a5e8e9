#!/usr/bin/env bash
# Shows that the packages work outside the repository: the installed tool fits a model, and so does a new console
# project for each library, and a service that is trimmed or compiled ahead of time. It does so for packages built
# here, and for those built from a clone of the last commit, which is packed with a NuGet fallback folder. Needs git,
# unzip, clang, zlib's headers and Open MPI.
#
#   scripts/test-packages.sh [here] [clone]
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cache=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //')
libraries=(L1Native L1Native.{Blas,DataFrames,IO,MathNet,ML,Mpi,Serving})
# Every version of Microsoft.ML that L1Native.ML allows.
ml_versions=(5.0.1 6.0.0)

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
    unzip -p "feed/L1Native.$version.nupkg" '*/L1Native.xml' >core.xml
    grep -q '"M:L1Native.Lasso.Fit(' core.xml || fail "the documentation lacks a public member"
    ! grep -q 'name=".:L1Native.Kernels\|"M:L1Native.Lasso.Settle' core.xml || fail "the documentation has internals"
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

# new_project FOLDER PACKAGE@VERSION...
new_project() {
    local folder=$1 package references=''
    shift
    for package in "$@"; do
        references+="<PackageReference Include=\"${package%@*}\" Version=\"${package#*@}\" />"
    done
    mkdir -p "$folder"
    cat >"$folder/$(basename "$folder").csproj" <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
  <ItemGroup>$references</ItemGroup>
</Project>
PROJECT
}

# build_projects FOLDER: builds all the projects below it in one go.
build_projects() {
    quietly dotnet new sln --output "$1" --name all --no-update-check
    quietly dotnet sln "$1" add "$1"/*/*.csproj
    quietly dotnet build "$1"
}

run_project() {
    quietly "$1/bin/Debug/net10.0/$(basename "$1")"
}

# These know nothing of L1Native. Building them also puts each version of Microsoft.ML into NuGet's cache.
build_pipeline_loaders() {
    local ml
    for ml in "${ml_versions[@]}"; do
        new_project "$work/loaders/load-$ml" "Microsoft.ML@$ml"
        cp "$root/tests/packages/LoadPipelines.cs" "$work/loaders/load-$ml"
    done
    build_projects "$work/loaders"
}

# sample_project PACKAGE SAMPLE: the project's code is a sample, which checks its own results.
sample_project() {
    new_project "apps/$2" "$1@$version"
    cp samples/L1Native.Samples/{Check,"$2"}.cs "apps/$2"
    echo "Samples.$2.Run(); return Samples.Check.Failures;" >"apps/$2/Program.cs"
}

use_libraries() {
    local ml app
    sample_project L1Native SaddleEscape
    sample_project L1Native.DataFrames WithDataFrame
    sample_project L1Native.IO Regression
    sample_project L1Native.MathNet WithMathNet
    sample_project L1Native.ML WithMLNet
    new_project apps/WithMpi "L1Native.Mpi@$version"
    cp "$root/tests/packages/UseMpi.cs" apps/WithMpi
    for ml in "${ml_versions[@]}"; do
        new_project "apps/save-$ml" "L1Native.ML@$version" "Microsoft.ML@$ml"
        cp "$root/tests/packages/SavePipelines.cs" "apps/save-$ml"
    done
    build_projects apps

    for app in SaddleEscape WithDataFrame Regression WithMathNet WithMLNet; do
        run_project "apps/$app"
    done
    # These settings keep Open MPI off the network.
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_ess_singleton_isolated=1 \
        run_project apps/WithMpi
    for ml in "${ml_versions[@]}"; do
        rm -f ./*.zip
        run_project "apps/save-$ml"
        run_project "$work/loaders/load-$ml"
    done
}

# The compilers come from NuGet too, so a publication that lacks our packages fetches them before NuGet is isolated.
fetch_compilers() {
    new_project "$work/compilers"
    quietly dotnet restore "$work/compilers" --use-current-runtime -p:PublishAot=true
    quietly dotnet restore "$work/compilers" --use-current-runtime -p:PublishTrimmed=true -p:SelfContained=true
}

# publish_service FOLDER RENT OPTION...: it must predict that rent, and fit a line.
publish_service() {
    local folder=$1 rent=$2
    shift 2
    quietly dotnet publish service -o "$folder" -p:TreatWarningsAsErrors=true -p:InvariantGlobalization=true "$@"
    "$folder/service" rents.json >"$folder.txt"
    grep -qx "$(LC_ALL=C printf %.3f "$rent") 7.000 Converged" "$folder.txt" || fail "$folder gave $(<"$folder.txt")"
}

# require_under_2_mb WHAT FILE...
require_under_2_mb() {
    local what=$1 bytes
    shift
    bytes=$(cat "$@" | wc -c)
    echo "A service's $what: $bytes bytes"
    ((bytes < 2000000)) || fail "that is over 2 MB"
}

use_service() {
    local package rent files=()
    quietly tool/l1native fit samples/rentals.csv --formula 'rent ~ spline(area) + layout + days(listed)' \
        --missing impute --lambda 0.1 --out rents.json
    rent=$(tool/l1native predict rents.json samples/rentals.csv 2>/dev/null | sed -n 2p)
    new_project service "L1Native.Serving@$version"
    cp "$root/tests/packages/Serve.cs" service

    publish_service plain "$rent"
    ! grep -q '"native"\|"runtimeTargets"' plain/service.deps.json || fail "a service needs native code"
    for package in $(bundled_packages plain/service.deps.json); do files+=("packages/$package"/*/*.nupkg); done
    require_under_2_mb packages "${files[@]}"
    require_under_2_mb assemblies plain/*.dll

    publish_service trimmed "$rent" --use-current-runtime --self-contained -p:PublishTrimmed=true
    [[ -f plain/CSparse.dll && ! -f trimmed/CSparse.dll ]] || fail "trimming left CSparse in"

    publish_service native "$rent" -p:PublishAot=true -p:IlcGenerateMapFile=true -p:IlcInstructionSet=native
    grep -q SparseStore service/obj/Release/*/*/native/service.map.xml || fail "the map lacks the sparse kernels"
    ! grep -q CSparse service/obj/Release/*/*/native/service.map.xml || fail "NativeAOT linked some of CSparse"
    cmp plain.txt native.txt || fail "NativeAOT has other vectors than the JIT"
}

pack_here() {
    quietly dotnet pack "$1/L1Native.sln" -p:PackageOutputPath="$PWD/feed"
}

# NuGet's cache becomes a fallback folder, and so no package that it holds is in the folder for new ones.
pack_clone() {
    quietly dotnet restore "$1/L1Native.sln"
    NUGET_PACKAGES=$work/downloads NUGET_FALLBACK_PACKAGES=$cache pack_here "$1"
}

# check NAME SOURCE_FOLDER
check() (
    mkdir -p "$work/$1/samples/L1Native.Samples"
    cd "$work/$1"
    "pack_$1" "$2"
    version=$(dotnet msbuild "$2/src/L1Native" -getProperty:Version)
    cp "$2"/samples/*.{csv,libsvm} samples
    cp "$2"/samples/L1Native.Samples/*.cs samples/L1Native.Samples
    inspect_libraries
    isolate_nuget
    use_tool
    inspect_tool
    use_libraries
    use_service
    echo "ok: the tool and new projects fit models, with packages from: $1"
)

if (($# == 0)); then
    # With no uncommitted change, the clone has the same source as this folder.
    if [[ -n $(git -C "$root" status --porcelain) ]]; then set -- here clone; else set -- clone; fi
fi
build_pipeline_loaders
fetch_compilers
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
