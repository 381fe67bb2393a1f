#!/usr/bin/env bash
# The F# formatter and linter, since dotnet format passes over F#.
set -euo pipefail
dotnet fantomas --check src/Evidence.FSharp/*.fs tests/Evidence.FSharp.Tests/*.fs examples/*.fsx
for project in src/Evidence.FSharp/*.fsproj tests/Evidence.FSharp.Tests/*.fsproj; do dotnet fsharplint lint "$project"; done
