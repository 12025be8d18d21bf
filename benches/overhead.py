"""`check` against the bare cost of starting the parser, and against lit and turnt."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import parsers
from measure import Bench, Command, compare, row, run, table
from parsers import Case, Parser


def main(bench: Bench) -> None:
    cases = parsers.cases()
    chosen = [parsers.c(bench, "all-correct"), parsers.c(bench, "optional-then")]
    require_like_for_like(bench, chosen[0], cases)
    if not bench.quick:
        chosen += [parsers.python(bench), parsers.java(bench)]
    table(
        f"One submission, {len(cases)} cases, {bench.jobs} jobs",
        *("parser", "baseline", "parsegrade", "lit", "turnt", "parsegrade, by CPU time"),
    )
    for parser in chosen:
        # One round of the JVM is long enough to be steady.
        rounds = 3 if bench.quick else {"./parser": 15, "python3": 3, "java": 1}[parser.words[0]]
        base, ours = compare([baseline(bench, parser, cases), check(bench, parser)], rounds)
        rivals = [lit(bench, parser, cases), turnt(bench, parser, cases)]
        others = compare(rivals, max(rounds // 5, 1))
        ratios = (f"{cost.wall / base.wall:.2f}×" for cost in [ours, *others])
        row(parser.name, f"{base.wall:.3f} s", *ratios, f"{ours.cpu / base.cpu:.2f}×")


def baseline(bench: Bench, parser: Parser, cases: list[Case]) -> Command:
    folder = bench.folder("baseline")
    (folder / "list").write_text("\n".join(path.name for path in write(folder, cases)))
    words = ["xargs", "-a", "list", "-n1", f"-P{bench.jobs}", *parsers.at_its_best(parser)]
    # 123 says that some run exited with a code other than 0, as each rejection does.
    return Command(words, folder, codes=[123])


def check(bench: Bench, parser: Parser, *options: str) -> Command:
    start = [str(bench.binary), "check", "--lab=microlang2", f"--jobs={bench.jobs}", *options]
    return Command([*start, "--", *parser.words], parser.folder, [0 if parser.is_right else 1])


def require_like_for_like(bench: Bench, parser: Parser, cases: list[Case]) -> None:
    words = check(bench, parser, "--format=json").words
    report = json.loads(subprocess.check_output(words, cwd=parser.folder))
    if len(report["cases"]) != len(cases) or not report["run"]["protection"].startswith("full"):
        sys.exit(f"not the same cases, or not confined: {len(report['cases'])}, {report['run']}")


def lit(bench: Bench, parser: Parser, cases: list[Case]) -> Command:
    """Each test checks only the verdict, which is less than parsegrade checks."""
    folder = bench.folder("lit")
    config = "import lit.formats\nconfig.name = 'parser'\nconfig.suffixes = ['.test']\n"
    (folder / "lit.cfg").write_text(config + "config.test_format = lit.formats.ShTest()\n")
    command = shlex.join(parsers.at_its_best(parser))
    for path, case in zip(write(folder, cases), cases, strict=True):
        expectation = "" if case.is_valid else "# XFAIL: *\n"
        path.with_suffix(".test").write_text(f"# RUN: {command} {path}\n{expectation}")
    words = [tool("lit"), "-q", f"-j{bench.jobs}", "."]
    return Command(words, folder, [0 if parser.is_right else 1])


def turnt(bench: Bench, parser: Parser, cases: list[Case]) -> Command:
    """Each test compares the output and exit code with a snapshot."""
    folder = bench.folder("turnt")
    command = shlex.join(parsers.at_its_best(parser))
    (folder / "turnt.toml").write_text(f'command = "{command} {{filename}} 2>&1; echo $?"\n')
    names = [path.name for path in write(folder, cases)]
    run(Command([tool("turnt"), "-j", "--save", *names], folder, codes=[0, 1]))
    return Command([tool("turnt"), "-j", *names], folder)


def write(folder: Path, cases: list[Case]) -> list[Path]:
    paths = [folder / f"{number}.txt" for number in range(len(cases))]
    for path, case in zip(paths, cases, strict=True):
        path.write_bytes(case.source.encode())
    return paths


def tool(name: str) -> str:
    found = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    return found or sys.exit(f"{name} is missing: pip install -r benches/requirements.txt")
