#!/usr/bin/env bash
# The review's fifth experiment: the models of covid.csx, ranked by naive Monte Carlo with 10,000 likelihood calls each,
# and then by multiple-try sampling with 50,000. EVIDENCE names the tool if it is not on the path.
#   scripts/experiments/5-covid.sh deaths.csv [SHAPE [M ...]]
set -euo pipefail
if [ $# -eq 0 ]; then
    echo "Usage: $0 DEATHS.csv [SHAPE [M ...]]" >&2
    exit 2
fi
models=$(dirname "$0")/../covid.csx

for method in naive:10000 multiple-try:50000; do
    echo "== ${method%:*}, at most ${method#*:} calls a model"
    "${EVIDENCE:-evidence}" compare "$models" --method "${method%:*}" --max-evaluations "${method#*:}" -- "$@"
done
