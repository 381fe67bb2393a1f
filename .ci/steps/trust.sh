#!/usr/bin/env bash
# A slice of the check that auto is never confidently wrong: its coverage on hard models, then on the reference problems.
set -euo pipefail
source .ci/common.sh
benchmarks=tests/Evidence.Benchmarks/bin/Release/net10.0/Evidence.Benchmarks

"$benchmarks" trust change-point boundary-8 signs-3 huge-data multinomial two-widths-12 bananas-8 ridge-5 --seeds 8 || fail "hard models"

if [ -z "$SHARED" ]; then
    echo "SKIPPED: the reference problems are not here."
    exit 0
fi
"$benchmarks" trust bod eight-schools eggbox gauss-10 shells-10 loggamma-10 rosenbrock funnel-10 spike-slab-20 plateaus-5 zero-region-4 \
    --folder "$SHARED/problems" --seeds 5 || fail "reference problems"
