#!/usr/bin/env bash
# Runs the code samples of README.md and docs/.
set -euo pipefail
source .ci/common.sh
command -v python3 >/dev/null || need python3
python3 tests/docs/samples.py "$EVIDENCE"
