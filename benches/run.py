"""Measures parsegrade and prints Markdown tables. docs/figures.md explains them."""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import classes
import overhead
import sizes
import starts
from measure import PROJECT, Bench

PARTS = {
    "overhead": overhead.main,
    "starts": starts.main,
    "classes": classes.main,
    "mixed": starts.mixed_class,
    "sizes": sizes.main,
}


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--quick", action="store_true", help="small classes, fewer rounds")
    arguments.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    arguments.add_argument("--binary", type=Path, help="by default, a release build is made")
    options = arguments.parse_args()
    if options.binary is None:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=PROJECT, check=True)
    binary = (options.binary or PROJECT / "target/release/parsegrade").resolve()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binary, Path(scratch), len(os.sched_getaffinity(0)), options.quick)
        for part in options.only or PARTS:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
