"""From text to plain data, or to a message that names the broken line."""

import re
import tomllib
from itertools import count
from typing import Any

from ..base.errors import CaseError
from ..base.progress import Progress

_STRIDE = 2000  # numbers between two reports


def parse(text: str, task: str, progress: Progress) -> dict[str, Any]:
    """A long file is mostly decimal numbers, so those that have been read measure the progress."""
    numbers, decimal_points = count(1), text.count(".")

    def number(written: str) -> float:
        if (done := next(numbers)) % _STRIDE == 0:
            progress(task, done / max(done, decimal_points))
        return float(written)

    try:
        return tomllib.loads(text, parse_float=number)
    except (ValueError, RecursionError) as error:
        raise CaseError(_broken_toml(text, error)) from None


def _broken_toml(text: str, error: Exception) -> str:
    remedy = 'Look for a missing quote, comma or bracket; a value with a unit needs quotes: "2 m".'
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
    if not found:
        return f"broken TOML: {str(error)[:100]}. {remedy}"
    line = text.split("\n")[int(found[2]) - 1].strip()[:80]
    if re.search("[“”„]", line):
        remedy = 'Replace the curly quotes with straight ones (").'
    elif "\u00a0" in line:
        remedy = "It holds a no-break space: type the spaces on this line again."
    elif re.search("overwrite|twice", found[1]):
        remedy = "It is given twice: remove one."
    return f"line {found[2]}: broken TOML in `{line}` ({found[1]}). {remedy}"
