#!/usr/bin/env bash
# Builds the tool with -p:UseMkl=true against stand-ins for the two MKL packages, and runs `compare` on what they bring.
# One holds OpenBLAS under MKL's file name, laid out as MKL.NET lays it out. The other only brings in Math.NET.
# So this tests the switch, the search for the library and the code under `#if MKL`. For MKL itself, see test-mkl.sh.
set -euo pipefail

if [[ $(uname -sm) != "Linux x86_64" ]]; then
    echo "Nothing to test: MKL.NET has no package for $(uname -sm) that this script can stand in for."
    exit 0
fi

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cache=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //')
openblas=$(PATH=$PATH:/sbin ldconfig -p | sed -n 's/.*libopenblas\.so\.0 .*=> //p' | tail -n 1)
if [[ ! -f $openblas ]]; then
    echo "This needs OpenBLAS: apt-get install libopenblas0" >&2
    exit 2
fi

# stand_in NAME VERSION ITEM
stand_in() {
    mkdir "$work/$1"
    cat >"$work/$1/$1.csproj" <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework><Version>$2</Version></PropertyGroup>
  <ItemGroup>$3</ItemGroup>
</Project>
PROJECT
    dotnet pack "$work/$1" -o "$work/feed" -v quiet
}

# The stand-ins bear real packages' names, so they must stay out of the real cache, which serves the other packages.
dotnet restore "$root/src/L1Native.Cli" -v quiet
cp "$(realpath "$openblas")" "$work/libmkl_rt.so"
touch "$work/libMathNetNumericsMKL.so"
stand_in MKL.NET.linux-x64 2022.0.0.1 \
    '<None Include="../libmkl_rt.so" Pack="true" PackagePath="runtimes/linux-x64/native" />'
stand_in MathNet.Numerics.Providers.MKL 5.0.0 \
    '<PackageReference Include="MathNet.Numerics" Version="5.0.0" />'
dotnet build "$root/src/L1Native.Cli" -c Release -v quiet -p:RunAnalyzers=false -p:UseMkl=true -p:NuGetAudit=false \
    -p:MathNetMklWrapper="$work/libMathNetNumericsMKL.so" \
    --artifacts-path "$work/build" --packages "$work/packages" --source "$work/feed" --source "$cache"

tool=$work/build/bin/L1Native.Cli/release/L1Native.Cli
ls "$(dirname "$tool")/libMathNetNumericsMKL.so"
"$tool" info --blas mkl | grep "$work/.*/libmkl_rt.so"
"$tool" compare --columns 128 --densities 0.3 --repeat 1 --blas mkl | grep mathnet-managed
