"""A glance at a long file, which finds it past a limit many seconds before parsing would."""

import re
from collections import Counter

from .. import limits
from ..errors import CaseError

_QUICKLY_PARSED = 1_000_000  # characters
_GAP = r"(?:\s++|\#.*+)*+"
_TOKENS = re.compile(
    rf"""
    \[\[\s*+(?P<table>[a-z]++)(?P<later>\.later)?\s*+\]\]
    | (?P<points>(?:\[[^][]*+\]{_GAP},{_GAP}){{{limits.POINTS}}})(?=\[)
    | (?:\[[^][]*+\]{_GAP},{_GAP})++
    | \#.*+ | '''(?s:.*?)''' | \"\"\"(?s:\\.|[^\\])*?\"\"\" | '[^'\n]*+' | "(?:[^"\\\n]++|\\.)*+"
    """,
    re.VERBOSE,
)


def refuse_excess(text: str) -> None:
    """Raise `CaseError` for too many tables or points. What it misses, validation finds."""
    if len(text) <= _QUICKLY_PARSED:
        return
    counts: Counter[str] = Counter()
    for token in _TOKENS.finditer(text):
        if token["points"]:
            raise _too_many("points in one list", limits.POINTS, text, token.start())
        if not (table := token["table"]):
            continue
        if token["later"]:
            table, most = "device.later", limits.CURVES
        else:
            counts["device.later"], most = 0, limits.TABLES.get(table, 0)
        counts[table] += 1
        if 0 < most < counts[table]:
            raise _too_many(f"[[{table}]] tables", most, text, token.start())


def _too_many(what: str, most: int, text: str, position: int) -> CaseError:
    line = text.count("\n", 0, position) + 1
    return CaseError(f"line {line}: there are too many {what}. Keep at most {most}.")
