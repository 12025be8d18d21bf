# Written by `parsegrade export`.
"""Grades the checkout in the working folder for Classroom 50."""

import subprocess
import sys
from pathlib import Path

GRADER = Path(__file__).resolve().parent / "grader"
RESULT = Path("result.json")
FEEDBACK = Path("release-body.md")


def main() -> int:
    # A file or a link that the student committed under either name must not stand as ours.
    RESULT.unlink(missing_ok=True)
    FEEDBACK.unlink(missing_ok=True)
    command = ["sh", str(GRADER / "parsegrade.sh"), "check", "--deadline", "10m"]
    command += ["--lab", str(GRADER / "lab" / "lab.toml"), "--format", "github"]
    command += ["--format", f"classroom50={RESULT}", "--format", f"markdown={FEEDBACK}"]
    code = subprocess.run(command, check=False).returncode
    # GitHub refuses a release whose text is too long. Without ours, Classroom 50 writes its own.
    if FEEDBACK.is_file() and FEEDBACK.stat().st_size > 100_000:
        FEEDBACK.unlink()
    # Exit code 1 is a low score. Any other failure is ours, and is recorded as an error, not a mark.
    return 0 if code in (0, 1) and RESULT.is_file() else 2


if __name__ == "__main__":
    sys.exit(main())
