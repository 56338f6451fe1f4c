"""The time from starting a command to its refusal of a file that is past a limit."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bergeron import resources
from bergeron.solver.base import limits

VALVE = resources.examples()["valve-closure"].read_text("utf-8")
POINTS = str([[point + 0.5, 1.5] for point in range(1000)])
CURVES = f"{{ time = 1, points = {POINTS} }},\n" * limits.CURVES
FULL = f"[[device]]\nlater = [{CURVES}]\n" * 6  # within every limit, and slow to parse
FILES = {
    "bytes": ("run", VALVE + "#" * limits.FILE_BYTES),
    "pipes": ("run", VALVE + FULL + "[[pipe]]\n" * limits.PIPES),
    "curves": ("run", f"{VALVE}{FULL}[[device]]\nlater = [{CURVES} {{ time = 2 }}]"),
    "points": ("run", f"{VALVE}{FULL}points = {[[0, 1]] * (limits.POINTS + 1)}"),
    "steps": ("run", VALVE.replace('"10 s"', '"1e9 s"')),
    "rows": ("curve", "1,2\n" * 1_000_000),
    "cells": ("curve", "1 " * 4_000_000),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, (command, text) in FILES.items():
            Path(folder, name).write_text(text, "utf-8")
            arguments, start = [sys.executable, "-m", "bergeron.app", command, name], time.time()
            refusal = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
            assert refusal.returncode == 2, refusal.stderr
            print(f"{time.time() - start:.2f} s, {len(text) / 1e6:.0f} MB:", refusal.stderr.strip())


if __name__ == "__main__":
    main()
