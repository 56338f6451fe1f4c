"""A quick scan that refuses a file past a limit, many seconds before parsing would."""

import re
from collections import Counter
from collections.abc import Iterator

from ..base import CaseError, Message, limits

_QUICKLY_PARSED = 1_000_000  # characters
_GAP = r"(?:\s++|\#.*+)*+"
_TOKENS = re.compile(
    rf"""
    \[\[\s*+(?P<table>[a-z]++)(?P<later>\.later)?\s*+\]\]
    | (?:\b(?P<key>{"|".join((*limits.TABLES, "later"))})\s*+)?(?P<list>=\s*+\[)
    | (?P<pinned>\[\s*+pinned\s*+\])
    | (?P<opens>(?P<value>=\s*+)?\{{) | (?P<closes>\}})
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
    for kind, position in _items(text):
        if kind == "later":
            kind, most = "device.later", limits.CURVES
        else:
            counts["device.later"], most = 0, limits.TABLES.get(kind, 0)
        counts[kind] += 1
        if kind != "points" and not 0 < most < counts[kind]:
            continue
        line = text.count("\n", 0, position) + 1
        if kind == "points":
            raise CaseError(Message("case_file.too_many_points", line=line, most=limits.POINTS))
        raise CaseError(Message("case_file.too_many_tables", line=line, table=kind, most=most))


def _items(text: str) -> Iterator[tuple[str, int]]:
    """The kind and position of each table, with a header or inline, and of each overlong list."""
    lists = [""]  # at each depth of braces, the kind of the list of tables that began last
    for token in _TOKENS.finditer(text):
        if token["pinned"]:  # its tables do not add to the case's own
            return
        if token["points"]:
            yield "points", token.start()
        elif token["table"]:
            lists = [""]
            yield "later" if token["later"] else token["table"], token.start()
        elif token["list"]:
            lists[-1] = token["key"] or ""
        elif token["opens"]:
            if lists[-1] and not token["value"]:
                yield lists[-1], token.start()
            lists.append("")
        elif token["closes"]:
            lists = lists[:-1] or [""]
