"""The font of figures and reports, and the width of a text in it."""

from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import TextToPath

FAMILY = "DejaVu Sans"
FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_OUTLINES = TextToPath()


def printable(text: str) -> str:
    """Put a text on one line, without the control characters that XML cannot hold."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def font(text: str, size: float) -> FontProperties:
    """The usual font, backed by fonts of the system for any letters of `text` that it lacks."""
    others = () if text.isascii() else set(filter(None, map(family_with, set(text))))
    return FontProperties(family=[FAMILY, *sorted(others)], size=size, weight="normal")


@lru_cache(maxsize=8192)
def measure(text: str, size: float) -> float:
    text = printable(text)
    if not text:
        return 0.0
    barred, _, _ = _OUTLINES.get_text_width_height_descent(f"|{text}|", font(text, size), False)
    return barred - _bars(size)


@cache
def family_with(letter: str) -> str | None:
    """A font of the system for a letter. None if the usual font has it, or if no font has."""
    if _letters(str(FOLDER / "DejaVuSans.ttf")).get_char_index(ord(letter)):
        return None
    entries = sorted(fontManager.ttflist, key=lambda entry: entry.name)
    usable = (e for e in entries if e.style == "normal" and "Last Resort" not in e.name)
    return next((e.name for e in usable if _letters(e.fname).get_char_index(ord(letter))), None)


@cache
def _bars(size: float) -> float:
    """The width of the two bars that go round a measured text, so that its end spaces count."""
    return _OUTLINES.get_text_width_height_descent("||", font("", size), False)[0]


@lru_cache(maxsize=32)
def _letters(path: str) -> FT2Font:
    return FT2Font(path)
