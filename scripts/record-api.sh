#!/usr/bin/env bash
# Writes each packed library's present public surface to its PublicAPI.Shipped.txt. Run it for a release, and read the
# diff: a line that goes away is a break for users. Between releases, list additions in PublicAPI.Unshipped.txt.
set -euo pipefail
cd "$(dirname "$0")/.."

records=$(git ls-files --cached --others --exclude-standard '*/PublicAPI.Shipped.txt')
for record in $records; do
    folder=$(dirname "$record")
    echo '#nullable enable' | tee "$record" >"$folder/PublicAPI.Unshipped.txt"
done

# With nothing on record, the analyzer reports every public symbol, in the form that it wants recorded.
export DOTNET_CLI_UI_LANGUAGE=en
if ! log=$(dotnet build L1Native.sln -c Release -v quiet -tl:off -p:TreatWarningsAsErrors=false); then
    grep -w error <<<"$log" || true
    echo "The build failed, which leaves the records empty. Fix it, and run this again." >&2
    exit 1
fi

for record in $records; do
    project=$(basename "$(dirname "$record")").csproj
    sed -n "s/.*RS0016: Symbol '\(.*\)' is not part of the declared.*[/\\]$project\]$/\1/p" <<<"$log" |
        LC_ALL=C sort -u >>"$record"
    echo "$record: $(($(wc -l <"$record") - 1)) symbols"
done
