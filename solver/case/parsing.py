"""Parsing TOML, with progress, and with errors that name the broken line and its remedy."""

import re
import tomllib
from itertools import count
from typing import Any

from ..base import CaseError, Message, Progress, limits

_STRIDE = 2000  # numbers between two reports


def parse(text: str, task: str, progress: Progress) -> dict[str, Any]:
    """Parse a case file. A long one is mostly decimal numbers, so those measure the progress."""
    numbers, decimal_points = count(1), text.count(".")

    def number(written: str) -> float:
        if (done := next(numbers)) % _STRIDE == 0:
            progress(task, done / max(done, decimal_points))
        return float(written)

    try:
        data = tomllib.loads(text, parse_float=number)
    except (ValueError, RecursionError) as error:
        raise CaseError(_broken_toml(text, error)) from None
    if _is_too_deep(data):
        raise CaseError(Message("case_file.too_deep"))
    return data


def _is_too_deep(data: dict[str, Any]) -> bool:
    """Dotted keys can nest tables deeper than Python can recurse. Points are never descended."""
    level: list[Any] = [data]
    for _ in range(limits.DEPTH):
        items = [item for outer in level if isinstance(outer, list) for item in outer]
        tables = (outer for outer in level if isinstance(outer, dict))
        level = items + [v for table in tables for key, v in table.items() if key != "points"]
    return bool(level)


def _broken_toml(text: str, error: Exception) -> Message:
    remedy = Message("case_file.check_punctuation")
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
    if not found:
        return Message("case_file.broken", reason=str(error)[:100], remedy=remedy)
    reason, number = found[1], int(found[2])
    line = text.split("\n")[number - 1].strip()[:80]
    if re.search("[“”„]", line):
        remedy = Message("case_file.curly_quotes")
    elif "\u00a0" in line:
        remedy = Message("case_file.no_break_space")
    elif re.search("overwrite|twice", reason):
        remedy = Message("case_file.given_twice")
    return Message("case_file.broken_line", line=number, text=line, reason=reason, remedy=remedy)
