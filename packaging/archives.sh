#!/usr/bin/env bash
# archives.sh [FOLDER [PLATFORM...]]: builds the tool with its own runtime, precompiled, in an archive for each platform.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
output=${1:-$root/artifacts}
platforms=("${@:2}")
if [ ${#platforms[@]} -eq 0 ]; then platforms=(linux-x64 win-x64 osx-arm64); fi
mkdir -p "$output"
output=$(cd "$output" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
version=$(dotnet msbuild "$root/src/Evidence.Cli" -getProperty:Version)

for platform in "${platforms[@]}"; do
    name=evidence-$version-$platform

    # The build and its lock files are kept apart, since a platform would otherwise be added to the committed ones.
    # One composite image would start a little sooner, but is a third larger and takes minutes longer to build.
    dotnet publish "$root/src/Evidence.Cli" --configuration Release --runtime "$platform" --self-contained \
        -p:PublishReadyToRun=true -p:RunAnalyzers=false -p:NuGetLockFilePath=obj/archive.lock.json \
        --artifacts-path "$work/build" --output "$work/$name/bin" --verbosity quiet
    cp -R "$root"/{LICENSE,THIRD-PARTY-NOTICES.md,packaging/README.md,docs,scripts} "$work/$name"
    mkdir "$work/$name/examples"
    cp -R "$root/examples/other-languages" "$work/$name/examples"

    if [[ $platform == win-* ]]; then
        archive=$output/$name.zip
        rm -f "$archive"
        (cd "$work" && zip -qr "$archive" "$name")
    else
        archive=$output/$name.tar.gz
        tar -czf "$archive" -C "$work" "$name"
    fi
    echo "$archive"
done
