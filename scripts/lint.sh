#!/usr/bin/env bash
# Checks the format and style rules of all C#, and every shell and Python script. It needs shellcheck and flake8.
# To mend the format, run: dotnet tool restore && dotnet csharpier format .
set -uo pipefail
cd "$(dirname "$0")/.." || exit 2

files() { git ls-files --cached --others --exclude-standard "$@"; }

status=0
# The build, the tests and the formatter all go by the solution, so a project outside it would never be checked.
if ! diff <(files '*.csproj' | sort) <(dotnet sln L1Native.sln list | tr '\134' / | grep '\.csproj$' | sort); then
    echo "L1Native.sln must list exactly the projects in the repository."
    status=1
fi
files '*.sh' .ci | xargs shellcheck || status=1
flake8 . || status=1
{ dotnet tool restore >/dev/null && dotnet csharpier check .; } || status=1
# CSharpier owns the white space, and the build runs the analyzers, so only the style rules of dotnet format are left.
Configuration=Release dotnet format style L1Native.sln --verify-no-changes || status=1
exit $status
