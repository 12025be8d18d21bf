#!/bin/sh
# Written by `parsegrade export`. Runs the grader with these arguments, fetching it first if need be.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
binary="$here/bin/parsegrade"
if [ ! -f "$binary" ]; then
    mkdir -p "$here/bin"
    @FETCH@
fi
# Archives and web uploads lose the run bit.
[ -x "$binary" ] || chmod +x "$binary"
exec "$binary" "$@"
