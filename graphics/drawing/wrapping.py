"""Fitting a text into a width: wrapped at its spaces, and cut short only as a last resort."""

import re
from bisect import bisect_right
from collections.abc import Callable

TextWidth = Callable[[str, float], float]
"""The width of a text at a font size."""

_LETTERS_AN_EM = 6  # more than any font sets, so that a huge text is never measured whole
_BROKEN_NUMBER = re.compile(r"[-−+\d.,]+$")


def wrapped(text: str, size: float, width: float, most: int, measure: TextWidth) -> list[str]:
    """Wrap a text into at most `most` lines. There are none if no letter fits in `width`.

    >>> wrapped("air valve at the summit", 1, 10, 2, lambda text, _: len(text))
    ['air valve', 'at the su…']
    """
    lines, rest = [], " ".join(text.split())
    while rest and len(lines) < most - 1:
        if not (count := _letters_that_fit(rest, size, width, measure)):
            break
        count = _break(rest, count) if count < len(rest) else count
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    last = shortened(rest, size, width, measure) if most > 0 else ""
    return [*lines, last] if last else lines


def shortened(text: str, size: float, width: float, measure: TextWidth) -> str:
    """Cut a text to one line, with an ellipsis. Never cut a number, which would read as another.

    >>> shortened("max 1450 rpm", 1, 7, lambda text, _: len(text))
    'max…'
    """
    if _letters_that_fit(text, size, width, measure) == len(text):
        return text
    if measure("…", size) > width:
        return ""
    count = _letters_that_fit(text, size, width, lambda part, size: measure(f"{part}…", size))
    kept = text[:count]
    if _BROKEN_NUMBER.match(text[count]):
        kept = _BROKEN_NUMBER.sub("", kept)
    return f"{kept.rstrip()}…"


def _break(text: str, count: int) -> int:
    """Where to break within `count` letters: best after a clause, and worst before a unit."""
    spaces = [at for at in range(1, count + 1) if text[at] == " "]
    clauses = [at for at in spaces if text[at - 1] in ":;," and at > count / 2]
    words = [at for at in spaces if not text[at - 1].isdigit()]
    return max(clauses or words or spaces, default=count)


def _letters_that_fit(text: str, size: float, width: float, measure: TextWidth) -> int:
    most = min(len(text), max(int(_LETTERS_AN_EM * width / size), 0))
    if measure(text[:most], size) <= width:
        return most
    return bisect_right(range(1, most), width, key=lambda count: measure(text[:count], size))
