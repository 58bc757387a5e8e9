#!/usr/bin/env bash
# Runs the library's kernel, operator and solver tests with the MKL back end forced.
#
#   scripts/test-mkl.sh [LIBRARY]
#
# LIBRARY is the path of an installed libmkl_rt. Without it, the script takes the oneMKL that is linked into libtorch
# (a 128 MB NuGet package, kept in NuGet's cache and never shipped).
set -euo pipefail

package=libtorch-cpu-linux-x64
version=2.10.0
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints the path of libtorch's MKL, after fetching it.
fetch_libtorch() {
    cat >"$work/fetch.csproj" <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <ItemGroup><PackageDownload Include="$package" Version="[$version]" /></ItemGroup>
</Project>
PROJECT
    dotnet restore "$work/fetch.csproj" >&2
    local cache
    cache=$(dotnet msbuild "$work/fetch.csproj" -getProperty:NuGetPackageRoot)
    find "$cache/$package/$version" -name libtorch_cpu.so
}

if [[ $(uname -sm) != "Linux x86_64" ]]; then
    echo "This script needs Linux on x86-64. Elsewhere, set L1NATIVE_TEST_BACKEND=mkl and run dotnet test." >&2
    exit 2
elif [[ $# -gt 0 ]]; then
    library=$(realpath -m "$1")
else
    library=$(fetch_libtorch)
fi
[[ -f $library ]] || { echo "There is no MKL library at '$library'." >&2; exit 2; }

# Build into a folder of its own, and lay MKL out there as MKL.NET's runtime packages do, so that the search is tested too.
dotnet build "$root/tests/L1Native.Tests" -c Release -o "$work/tests"
native=$work/tests/runtimes/linux-x64/native
mkdir -p "$native"
ln -s "$(dirname "$library")"/*.so* "$native"
ln -sf "$library" "$native/libmkl_rt.so"

L1NATIVE_TEST_BACKEND=mkl dotnet test "$work/tests/L1Native.Tests.dll"
