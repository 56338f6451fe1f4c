"""The time from starting a process to its answer. Needs a display."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bergeron import resources

WATCHED_WINDOW = Path(__file__).with_name("watched_window.py")


def started(folder: str, *arguments: object, cache: str | None = None) -> tuple[float, str]:
    """The seconds that a process takes, and what it prints."""
    environment = {**os.environ, "BERGERON_STATE": folder}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    if cache:
        environment["NUMBA_CACHE_DIR"] = cache
    command, start = [sys.executable, *map(str, arguments)], time.perf_counter()
    printed = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    return time.perf_counter() - start, printed


def main() -> None:
    case, command = resources.examples()["valve-closure"], ("-m", "bergeron.app")
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in {
            "--help": (*command, "--help"),
            "run": (*command, "run", case),
            "report": (*command, "report", case, "-o", "report.pdf"),
            "window": (WATCHED_WINDOW,),
        }.items():
            _, *times = (started(folder, *arguments)[0] for _ in range(6))
            print(f"{name}: {statistics.median(times):.2f} s")
        seconds, printed = started(folder, WATCHED_WINDOW, cache=f"{folder}/empty")
        print(f"first start ever: {seconds:.1f} s; {printed.strip()}")


if __name__ == "__main__":
    main()
