#!/usr/bin/env bash
# The statistical tests that a plain dotnet test leaves out for their time.
set -euo pipefail
dotnet test tests/Evidence.Tests --configuration Release --no-build --filter Category=Slow -- RunConfiguration.TreatNoTestsAsError=true
