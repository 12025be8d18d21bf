"""Times commands, and prints the results as Markdown tables."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Bench:
    """What every measurement needs to know."""

    binary: Path
    scratch: Path
    jobs: int
    quick: bool

    @property
    def rounds(self) -> int:
        return 1 if self.quick else 5

    def folder(self, name: str) -> Path:
        path = self.scratch / name
        path.mkdir(parents=True, exist_ok=True)
        return path


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    folder: Path
    # The exit codes which show that the work was done, so that no failure is timed as a success.
    codes: Sequence[int] = (0,)
    variables: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Cost:
    """Seconds of wall time, seconds of CPU time in all processes, and the largest one's MB."""

    wall: float
    cpu: float
    memory: float


def run(command: Command) -> Cost:
    log = command.folder.parent / "stderr.log"
    with log.open("wb") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            command.words,
            cwd=command.folder,
            env={**os.environ, **command.variables},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in command.codes:
        ending = log.read_text(errors="replace")[-2000:]
        sys.exit(f"{command.words} exited with {process.returncode}:\n{ending}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def compare(commands: Sequence[Command], rounds: int) -> list[Cost]:
    """The median cost of each command. They take turns, so that drift touches all alike."""
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    return [
        Cost(
            statistics.median(cost.wall for cost in costs),
            statistics.median(cost.cpu for cost in costs),
            statistics.median(cost.memory for cost in costs),
        )
        for costs in zip(*runs, strict=True)
    ]


def table(title: str, *headings: str) -> None:
    print(f"\n### {title}\n")
    row(*headings)
    print("|---" * len(headings) + "|")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)
