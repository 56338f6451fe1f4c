"""What the commands print: tables for people, JSON for scripts, and progress."""

import json
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest

from ...graphics.text.prose import Block, Heading, Paragraph
from ...solver.base import Argument, Wording
from ...solver.base.progress import COMPILING, Progress

_PATIENCE = 0.7  # seconds before progress is worth showing
_WIDTH, _NARROWEST = 100, 12  # characters: of a line, and of a column that is wrapped


def print_table(table: Sequence[Sequence[object]]) -> None:
    """Print rows in columns, with numbers to the right. Text that has no room is wrapped.

    The first two columns, which say what a row is, are the last to be.
    """
    columns = list(zip(*table, strict=True))
    widths = [max(len(str(cell)) for cell in column) for column in columns]
    texts = [n for n, column in enumerate(columns) if all(isinstance(c, str) for c in column)]
    gap = 3 if sum(widths) + 3 * len(widths[1:]) <= _WIDTH else 2
    for _ in range(sum(widths) + gap * len(widths[1:]) - _WIDTH if texts else 0):
        widest = max(texts, key=lambda n: (n > 1 and widths[n] > _NARROWEST, widths[n]))
        widths[widest] -= widths[widest] > _NARROWEST
    for row in table:
        cells = (textwrap.wrap(str(cell), w or 1) for cell, w in zip(row, widths, strict=True))
        for line in zip_longest(*cells, fillvalue=""):
            aligned = (f"{c:{'<' if n in texts else '>'}{widths[n]}}" for n, c in enumerate(line))
            print((" " * gap).join(aligned).rstrip())
    print()


def print_blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Heading):
            print(block.text, "-" * len(block.text), sep="\n")
        elif isinstance(block, Paragraph):
            lines = (textwrap.fill(line, _WIDTH) for line in block.text.splitlines())
            print(*lines, sep="\n", end="\n\n")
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
