"""`grade` on whole classes: growth with size, regrading, and how busy the cores are kept."""

import shutil
from pathlib import Path

import parsers
from measure import Bench, Command, Cost, row, run, table

SUBMISSIONS = ["all-correct", "optional-then", "splits-greater-equal", "minus-groups-right"]
SLOW = '#!/bin/sh\ni=0; while [ $i -lt 15000 ]; do i=$((i+1)); done; exec ./parser "$1"\n'


def main(bench: Bench) -> None:
    programs = [parsers.c(bench, name).folder / "parser" for name in SUBMISSIONS]
    few = 10 if bench.quick else 100
    table(
        f"A class of built C parsers, {len(parsers.cases())} cases each, {bench.jobs} jobs",
        *("class", "time", "against the first", "peak memory", "cores busy"),
    )

    def show(name: str, cost: Cost, base: Cost | None = None) -> None:
        growth = f"{cost.wall / base.wall:.2f}×" if base else ""
        busy = f"{100 * cost.cpu / cost.wall / bench.jobs:.0f}%"
        row(name, f"{cost.wall:.2f} s", growth, f"{cost.memory:.0f} MB", busy)

    first = grade(bench, make_class(bench, "few", programs, few))
    show(f"{few} submissions", first)
    many = make_class(bench, "many", programs, 10 * few)
    show(f"{10 * few:,} submissions", grade(bench, many), first)
    show(f"{10 * few:,} again, unchanged", grade(bench, many))

    for name, size in [("one slow submission", 1), ("one slow submission among 20", 20)]:
        folder = make_class(bench, f"slow-{size}", programs, size)
        (max(folder.iterdir()) / "run.sh").write_text(SLOW)
        show(name, grade(bench, folder))


def make_class(bench: Bench, name: str, programs: list[Path], size: int) -> Path:
    folder = bench.folder(f"{name}/class")
    for number in range(size):
        submission = folder / f"student-{number:04}"
        submission.mkdir()
        shutil.copy(programs[number % len(programs)], submission)
        # No two submissions are the same, so no result can stand for another.
        (submission / "README.md").write_text(submission.name)
    return folder


def grade(bench: Bench, folder: Path) -> Cost:
    options = ["--lab=microlang2", "--out=reports", f"--jobs={bench.jobs}"]
    return run(Command([bench.binary, "grade", *options, "class"], folder.parent))
