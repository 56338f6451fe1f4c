"""What the commands print: tables for people, JSON for scripts, and progress."""

import json
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from ...graphics.text.prose import Block, Heading, Paragraph
from ...solver.base import Argument, Wording
from ...solver.base.progress import COMPILING, Progress

_PATIENCE = 0.7  # seconds before progress is worth showing


def print_table(table: Sequence[Sequence[object]]) -> None:
    """Print rows in columns. Every column but the first is aligned to the right."""
    rows = [[str(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        others = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        print("   ".join((name.ljust(widths[0]), *others)).rstrip())
    print()


def print_blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Heading):
            print(block.text, "-" * len(block.text), sep="\n")
        elif isinstance(block, Paragraph):
            print(textwrap.fill(block.text, 100), end="\n\n")
        else:
            print_table(block)


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_warnings(warnings: Iterable[Argument], wording: Wording) -> None:
    for warning in warnings:
        print(f"Warning: {wording.say(warning)}")


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Progress on one line of a terminal, which is wiped afterwards. A log gets none."""
    due, width = time.monotonic() + _PATIENCE, 0

    def report(task: str, fraction: float) -> None:
        nonlocal due, width
        if sys.stderr.isatty() and (task == COMPILING or time.monotonic() > due):
            text = f"{task}..." if task == COMPILING else f"{task}: {fraction:.0%} (Ctrl+C cancels)"
            print(f"\r{text.ljust(width)}", end="", file=sys.stderr, flush=True)
            due, width = time.monotonic() + 0.1, len(text)

    try:
        yield report
    finally:
        if width:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)
