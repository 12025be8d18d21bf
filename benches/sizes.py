"""Time and memory at ten times the size of a source, a grammar, a suite and a program's output."""

from collections.abc import Callable
from functools import partial

import parsers
from measure import Bench, Command, compare, row, table

SUM = "(alpha + 12) * beta - gamma"
# What comes before, is repeated, and comes after in a long program of each language.
PROGRAMS = {
    "microlang2": ("program\n", f"  total := {SUM}\n", "end\n"),
    "simple": ("", f"total = {SUM};\n", "total = 0\n"),
    "pascal": ("program long;\nbegin\n", f"  total := {SUM};\n", "end.\n"),
    "oberon0": ("MODULE Long;\nBEGIN\n", f"  total := {SUM};\n", "END Long.\n"),
    "bal": ("SUB Main\n", f"  LET total = {SUM}\n", "END SUB\n"),
}


def main(bench: Bench) -> None:
    table("Ten times the size", "what", "sizes", "time", "growth", "peak memory", "growth")

    def show(what: str, size: int, unit: str, make: Callable[[int], Command]) -> None:
        small, large = compare([make(size), make(10 * size)], min(bench.rounds, 3))
        speed = f" ({10 * size / 1e3 / large.wall:.0f} MB/s)" if what.startswith("`parse`") else ""
        row(
            what,
            f"{size:,} and {10 * size:,} {unit}",
            f"{small.wall:.3f} and {large.wall:.3f} s{speed}",
            f"{large.wall / small.wall:.1f}×",
            f"{small.memory:.0f} and {large.memory:.0f} MB",
            f"{large.memory / small.memory:.1f}×",
        )

    for language in PROGRAMS:
        show(f"`parse`, {language}", 1500, "kB", partial(source, bench, language))
    show("`grammar`", 200, "rules", partial(grammar, bench))
    show("`check`, a suite", 450, "cases", partial(suite, bench))
    show("`check`, each case's output", 40 if bench.quick else 400, "kB", partial(output, bench))


def source(bench: Bench, language: str, kilobytes: int) -> Command:
    start, statement, end = PROGRAMS[language]
    path = bench.folder("sources") / f"{language}-{kilobytes}.txt"
    with path.open("w") as file:
        file.write(start)
        file.writelines(statement for _ in range(kilobytes * 1000 // len(statement)))
        file.write(end)
    return Command([bench.binary, "parse", "--lab", language, path], path.parent)


def grammar(bench: Bench, rules: int) -> Command:
    """A language with many kinds of statement, each with a keyword of its own."""
    kinds = range(rules - 3)
    lines = [
        'Program = Statement { ";" Statement } .',
        "Statement = " + " | ".join(f"Kind{kind}" for kind in kinds) + " .",
        *(f'Kind{kind} = "word{kind}" Sum [ "then" Statement ] "end" .' for kind in kinds),
        'Sum = "x" { "+" "x" } .',
    ]
    path = bench.folder("grammars") / f"{rules}.ebnf"
    path.write_text("\n".join(lines))
    return Command([bench.binary, "grammar", "--lab", path], path.parent)


def suite(bench: Bench, count: int) -> Command:
    lab = bench.folder(f"suite-{count}") / "lab.toml"
    lab.write_text('language = "microlang2"\nsuites = ["cases"]\n')
    folder = bench.folder(f"suite-{count}/cases/valid")
    for number in range(count):
        (folder / f"{number}.txt").write_text(f"program\n  x := {number} + y\nend\n")
    parser = parsers.c(bench, "all-correct")
    return Command([bench.binary, "check", "--lab", lab, "--", *parser.words], parser.folder)


def output(bench: Bench, kilobytes: int) -> Command:
    """A right parser that prints a long trace before its answer."""
    folder = bench.folder(f"output-{kilobytes}")
    line = "  enter rule Statement (depth 3) at token [name]\n"
    (folder / "trace").write_text(line * (kilobytes * 1000 // len(line)))
    (folder / "parser").write_bytes(
        (parsers.c(bench, "all-correct").folder / "parser").read_bytes()
    )
    command = ["sh", "-c", 'cat trace; exec ./parser "$0"']
    return Command([bench.binary, "check", "--lab=microlang2", "--", *command], folder, (0, 1))
