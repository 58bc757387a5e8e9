#!/usr/bin/env bash
# Checks the format and analyzer rules of all C#, and every shell and Python script. It needs shellcheck and flake8.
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
Configuration=Release dotnet format L1Native.sln --verify-no-changes || status=1
exit $status
