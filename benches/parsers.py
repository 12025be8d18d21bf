"""The MicroLang2 parsers and cases that the benchmark runs."""

import shutil
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

from measure import PROJECT, Bench, Command, run

SUITES = PROJECT / "suites/microlang2"
DEMO = PROJECT / "examples/demo/class"
MIXED = PROJECT / "tests/fixtures/mixed"


@dataclass(frozen=True)
class Case:
    source: str
    is_valid: bool


@dataclass(frozen=True)
class Parser:
    """A parser that is already built, since none of the other runners builds one."""

    name: str
    folder: Path
    words: list[str]
    is_right: bool = True


def cases() -> list[Case]:
    """The cases of `--lab microlang2`."""
    suites = [tomllib.loads(path.read_text()) for path in sorted(SUITES.rglob("*.toml"))]
    return [
        Case(case["source"], case["expect"] == "accept")
        for suite in suites
        for case in suite.get("case", [])
    ]


def c(bench: Bench, submission: str) -> Parser:
    folder = bench.folder(submission)
    run(Command(["cc", "-w", "-o", "parser", *(DEMO / submission).glob("*.c")], folder))
    is_right = submission == "all-correct"
    return Parser("C" if is_right else "C, with a fault", folder, ["./parser"], is_right)


def python(bench: Bench, is_right: bool = True) -> Parser:
    folder = bench.folder("python" if is_right else "python-faulty")
    shutil.copy(MIXED / "python/main.py", folder)
    if not is_right:
        make_then_optional(folder / "main.py", 'tokens[-1][0] == "then" and ')
    return Parser("Python", folder, ["python3", "main.py"], is_right)


def java(bench: Bench, is_right: bool = True) -> Parser:
    folder = bench.folder("java" if is_right else "java-faulty")
    sources = bench.folder("java-sources")
    shutil.copytree(MIXED / "java/microlang", sources, dirs_exist_ok=True)
    if not is_right:
        make_then_optional(sources / "Parser.java", 'if (at("then")) ')
    run(Command(["javac", "-d", ".", *sources.glob("*.java")], folder))
    return Parser("Java", folder, ["java", "-cp", ".", "microlang.Parser"], is_right)


def make_then_optional(source: Path, condition: str) -> None:
    source.write_text(source.read_text().replace('take("then")', f'{condition}take("then")'))


def at_its_best(parser: Parser) -> list[str]:
    """The command with the advantages that parsegrade gives it: no shim, and a lean JVM."""
    program, *arguments = parser.words
    if program == "python3":
        interpreter = Path(sys.base_prefix) / "bin/python3"
        return [str(interpreter), str(parser.folder / arguments[0])]
    if program == "java":
        lean = "-Xmx384m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ActiveProcessorCount=2"
        return ["java", *lean.split(), "-XX:-UsePerfData", "-cp", str(parser.folder), arguments[-1]]
    return [str(parser.folder / program)]
