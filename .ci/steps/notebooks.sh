#!/usr/bin/env bash
# Runs every notebook and example against the packages built from this checkout.
set -euo pipefail
source .ci/common.sh
root=$PWD
enter_scratch
cd "$root"

# An empty package folder, so that no earlier build of the same version is used.
export NUGET_PACKAGES=$scratch/packages RestoreAdditionalProjectSources=$PACKAGES

run_notebook() {
    local output=$scratch/$(basename "$1" .dib).ipynb
    timeout 300 dotnet repl --run "$1" --exit-after-run --output-path "$output" >"$output.log" 2>&1 || { cat "$output.log" "$output"; return 1; }
    if grep -E -A8 '"output_type": "error"|"name": "stderr"' "$output"; then return 1; fi
    grep -q 'class=\\"answer ' "$output" && grep -q '<svg xmlns' "$output" || fail "$1 displayed no result with plots"
    echo "$1 ran."
}

run_examples() {
    mkdir "$scratch/examples" && cd "$scratch/examples"
    dotnet run "$root/examples/sleep.cs" --artifacts-path "$scratch/artifacts" | grep 'The data favour "effect"'
    grep -q '<svg xmlns' sleep.html sleep.svg
    dotnet fsi "$root/examples/schools.fsx" | grep 'ln Z'
}

# The first notebook fills the package folder alone; then two things run at a time.
notebooks=(notebooks/*.dib)
run_notebook "${notebooks[0]}"
run_examples &
for notebook in "${notebooks[@]:1}"; do run_notebook "$notebook"; done
wait $!
