#!/usr/bin/env bash
# Written by `parsegrade export`. Gradescope runs this once, when it builds the image.
set -eu
here=$(cd "$(dirname "$0")" && pwd)

# COMMAND:PACKAGE for each toolchain that students may use. Remove some to build the image sooner.
toolchains="gcc:gcc g++:g++ make:make cmake:cmake python3:python3 javac:default-jdk-headless
            node:nodejs go:golang-go fpc:fp-compiler cargo:cargo flex:flex bison:bison"

# A trial in a scratch copy of the layout installs nothing on the machine that it runs on.
if [ "$here" = /autograder/source ]; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update || echo "The package lists could not be updated." >&2
    for toolchain in $toolchains; do
        command -v "${toolchain%:*}" >/dev/null ||
            apt-get install -y --no-install-recommends libc6-dev "${toolchain#*:}" ||
            echo "${toolchain#*:} could not be installed: work that needs it will not be graded." >&2
    done
    # Flex's own library, which `-lfl` links, is a package apart.
    ! command -v flex >/dev/null || apt-get install -y --no-install-recommends libfl-dev || true
    if [ -f "$here/grader/requirements.txt" ]; then
        python3 -m pip --version >/dev/null 2>&1 || apt-get install -y --no-install-recommends python3-pip
        PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install -r "$here/grader/requirements.txt"
    fi
fi

# A binary that cannot run here must stop the build, not give every student 0.
if ! sh "$here/grader/parsegrade.sh" --version; then
    echo "parsegrade does not run in this image. Export again with a static --binary." >&2
    exit 1
fi
sh "$here/grader/parsegrade.sh" doctor || true
