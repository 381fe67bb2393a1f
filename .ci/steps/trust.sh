#!/usr/bin/env bash
# A slice of the check that auto is never confidently wrong: its coverage on hard models, then on the reference problems.
set -euo pipefail
source .ci/common.sh
need python3-numpy python3-scipy
benchmarks=tests/Evidence.Benchmarks/bin/Release/net10.0/Evidence.Benchmarks

"$benchmarks" trust change-point boundary-8 signs-3 huge-data multinomial two-widths-12 bananas-8 ridge-5 --seeds 8 || fail "hard models"
"$benchmarks" trust gauss-30 loggamma-30 shells-30 --folder tests/problems --seeds 4 || fail "more than 20 parameters"
"$benchmarks" trust flat-spike-6 --effort 4 --seeds 8 || fail "a spike with no slope, at a higher effort"

"$benchmarks" trust bod eight-schools eggbox gauss-10 shells-10 loggamma-10 rosenbrock funnel-10 spike-slab-20 plateaus-5 zero-region-4 \
    --folder tests/problems --seeds 5 || fail "reference problems"

tests/problems/score.py "$EVIDENCE" bod gauss-10 diffuse-prior --seeds 20 || fail "reference problems, through the tool"

fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
tests/problems/families.py "$fresh" line ridge --count 2
"$benchmarks" trust --folder "$fresh" --seeds 4 || fail "generated problems"

# Problems of up to 285 parameters, most of them latent.
tests/problems/latent.py "$fresh/latent" threshold season conflict outliers gompertz delay --count 3
tests/problems/score.py "$EVIDENCE" --folder "$fresh/latent" --families --seeds 1 --threads 1 --cpu-limit 60 || fail "latent values"

# Indicators, free signs and relabellings, at their two smaller sizes.
tests/problems/latent.py "$fresh/search" slab factor source classes --count 2
tests/problems/score.py "$EVIDENCE" --folder "$fresh/search" --families --seeds 1 --threads 1 --cpu-limit 90 || fail "symmetries"

if [ -z "$SHARED" ]; then
    echo "SKIPPED: radiata and pima need public data from the shared folder, which is absent."
    exit 0
fi
"$benchmarks" trust radiata-1 radiata-2 pima-1 pima-2 --folder "$SHARED/problems" --seeds 5 || fail "problems on public data"
tests/problems/score.py "$EVIDENCE" --folder "$SHARED/applied" --kind latent --seeds 1 --cpu-limit 60 || fail "everyday analyses"
tests/problems/score.py "$EVIDENCE" cfa "cfa-signed free" "selection-variables crime" spike-off-centre --folder "$SHARED/applied" \
    --seeds 1 --cpu-limit 90 || fail "signs, indicators and a spike"
