#!/usr/bin/env bash
# Python likelihoods with tails that a surrogate could keep chains out of: a hierarchy, and a thin ridge.
set -euo pipefail
source .ci/common.sh
if [ -z "$SHARED" ]; then
    echo "SKIPPED: the Python likelihoods are in the shared folder, which is absent."
    exit 0
fi
need python3-numpy python3-scipy
export EVIDENCE_PYTHON=/usr/bin/python3

tests/problems/score.py "$EVIDENCE" population --folder "$SHARED/python" --seeds 4 --each || fail "a hierarchy with no gradient"
tests/problems/score.py "$EVIDENCE" "lines 3" --folder "$SHARED/python" --seeds 1 --each || fail "a thin ridge"
