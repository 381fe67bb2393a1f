#!/usr/bin/env bash
# The Windows archive, under Wine and in folders with spaces: scripts, formulas, a Python worker and its checkpoint.
set -euo pipefail
source .ci/common.sh
if ! command -v wine >/dev/null; then
    echo "SKIPPED: the Windows archive, since Wine is not installed."
    exit 0
fi
need zip unzip
root=$PWD
enter_scratch
export WINEPREFIX=$scratch/prefix WINEDEBUG=-all WINEDLLOVERRIDES=winemenubuilder.exe=d LC_ALL=C.UTF-8
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$scratch"' EXIT

# Under Wine 8, .NET's compiler often abandons a method and starts again. With write-xor-execute on, the runtime then
# crashes when it frees such a dynamic method.
export DOTNET_EnableWriteXorExecute=0

"$root/packaging/archives.sh" . win-x64 2>/dev/null
unzip -q evidence-*-win-x64.zip && mv evidence-*-win-x64 "un packed"
mkdir "my wörk" && cd "my wörk"
cp -R "../un packed/scripts/." .

# Output goes to files, since Wine's server would hold a pipe open.
windows() {
    env -u DOTNET_ROOT -u EVIDENCE_CACHE timeout 60 wine "../un packed/bin/evidence.exe" "$@" >out 2>log </dev/null ||
        fail "$*: $(cat out log)"
}
agrees() {
    windows "$@" --json
    "$EVIDENCE" "$@" --json | python3 -c '
import json, math, sys
here, there = (each.get("models", [each])[0] for each in (json.load(sys.stdin), json.load(open("out"))))
error = math.hypot(here["standardError"], there["standardError"])
sys.exit(there["verdict"] != "reliable" or abs(here["logEvidence"] - there["logEvidence"]) > 4 * error)
' || fail "$*: another result under Wine: $(cat out)"
}
agrees run bod.csx
agrees compare data/bod.csv --formula "y ~ t"

if ! timeout 60 micromamba create -y -q -p "$scratch/python" --platform win-64 -c conda-forge python=3.11 >log 2>&1; then
    echo "SKIPPED: a worker under Wine, since micromamba could not install Python for Windows."
    exit 0
fi
export WINEPATH=Z:$scratch/python
windows new "a line.csx" --python
agrees run "a line.csx"
windows run "a line.csx" --checkpoint "a run.checkpoint" --report "a page.html" --save-draws "the draws.csv"
mv out first
windows run "a line.csx" --checkpoint "a run.checkpoint"
cmp first out && grep -q "^Resumed from .*: [1-9]" log || fail "the checkpoint was not resumed: $(cat log)"
[ -s "a page.html" ] && [ -s "the draws.csv" ] || fail "an output is missing"
echo "The Windows archive agrees under Wine."
