#!/bin/sh
# Written by `parsegrade export`. Runs the grader with these arguments, fetching it first if need be.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
binary="$here/bin/parsegrade"
if [ ! -f "$binary" ]; then
    mkdir -p "$here/bin"
    @FETCH@
fi
# A CI job installs the lab's Python packages. Gradescope has them in its image.
if [ -f "$here/requirements.txt" ] && [ -n "${CI:-}" ]; then
    PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install --quiet -r "$here/requirements.txt" >&2 ||
        echo "The lab's Python packages could not be installed: work that needs them gets no mark." >&2
fi
# Archives and web uploads lose the run bit.
[ -x "$binary" ] || chmod +x "$binary"
exec "$binary" "$@"
