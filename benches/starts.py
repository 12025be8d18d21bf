"""What warm starts save, what a fault costs, and what a mixed class leaves behind."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import overhead
import parsers
from measure import Bench, compare, row, table


def main(bench: Bench) -> None:
    cases = parsers.cases()
    table(
        f"A right parser and a faulty one, {len(cases)} cases, {bench.jobs} jobs",
        *("parser", "baseline", "right", "against the baseline", "faulty", "against the right one"),
    )
    for right, faulty in [
        (parsers.c(bench, "all-correct"), parsers.c(bench, "optional-then")),
        (parsers.python(bench), parsers.python(bench, is_right=False)),
        (parsers.java(bench), parsers.java(bench, is_right=False)),
    ]:
        commands = [overhead.check(bench, parser) for parser in (right, faulty)]
        rounds = 15 if right.name == "C" else 1 if bench.quick else 3
        base, good, bad = compare([overhead.baseline(bench, right, cases), *commands], rounds)
        row(
            right.name,
            f"{base.wall:.2f} s",
            *(f"{good.wall:.2f} s", f"{good.wall / base.wall:.2f}×"),
            *(f"{bad.wall:.2f} s", f"{bad.wall / good.wall:.2f}×"),
        )


def mixed_class(bench: Bench) -> None:
    size = 12 if bench.quick else 100
    sources = [
        parsers.DEMO / "all-correct",
        parsers.MIXED / "python",
        parsers.MIXED / "java",
        parsers.DEMO / "no-end-check",
    ]
    folder = bench.folder("mixed")
    for number in range(size):
        submission = folder / f"class/student-{number:03}"
        shutil.copytree(sources[number % len(sources)], submission)
        (submission / "README.md").write_text(submission.name)
    table(
        f"A class of {size} in C, Python and Java, {bench.jobs} jobs",
        *("run", "time", "peak memory, first half", "second half", "processes left"),
    )
    whole = follow(bench, folder, "to the end", float("inf"))
    follow(bench, folder, "killed", whole / 4)


def follow(bench: Bench, folder: Path, name: str, kill_after: float) -> float:
    """Grades the class while adding up the memory of all its processes. Gives the time taken."""
    words = [str(bench.binary), "grade", "--lab=microlang2", "--fresh", f"--jobs={bench.jobs}"]
    started = time.perf_counter()
    grader = subprocess.Popen(
        [*words, "class"], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    seen: set[int] = set()
    totals: list[float] = []
    while grader.poll() is None:
        tree = family(grader.pid)
        seen.update(tree)
        totals.append(sum(map(megabytes, tree)))
        if time.perf_counter() - started > kill_after:
            grader.kill()
        time.sleep(0.1)
    wall = time.perf_counter() - started
    if grader.returncode > 0:
        sys.exit(f"{words} exited with {grader.returncode}")
    time.sleep(1)
    half = len(totals) // 2
    peaks = (f"{max(part, default=0):.0f} MB" for part in (totals[:half], totals[half:]))
    row(name, f"{wall:.1f} s", *peaks, str(sum(megabytes(process) > 0 for process in seen)))
    return wall


def family(process: int) -> list[int]:
    try:
        lists = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")]
    except OSError:
        return []
    return [process, *(it for child in " ".join(lists).split() for it in family(int(child)))]


def megabytes(process: int) -> float:
    """Nothing for a process that has ended."""
    try:
        pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
