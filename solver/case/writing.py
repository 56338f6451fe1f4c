"""Writing a draft back to text, changing only what was edited.

The text is cut into blocks, a table each. Blocks are dropped, added and moved as whole texts, so
that a table keeps the comments above it; tomlkit edits the values within one.
"""

import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable, Item

from ..base import CaseError, Progress, silent
from .draft import Draft
from .parsing import parse

_LONG = 10  # rows that still fit on one line
_HEADER = re.compile(r"[ \t]*\[\[?[ \t]*([A-Za-z]\w*)[ \t]*\]")


@dataclass(frozen=True)
class Block:
    """One table's text. The keys before the first table have no section."""

    section: str
    heading: str
    """The blank lines and the comments above the table."""
    body: str

    @cached_property
    def table(self) -> dict[str, Any]:
        return _within(tomllib.loads(self.body), self.section)

    def updated(self, table: dict[str, Any]) -> "Block":
        old = self.table
        if old == table:
            return self
        document = tomlkit.parse(self.body)
        _update_table(_within(document, self.section), old, table)
        return replace(self, body=document.as_string().rstrip("\n") + "\n")


def dumps(draft: Draft, progress: Progress = silent) -> str:
    """The text of a draft, with the comments and the layout of the file from which it came."""
    data = {key: value for key, value in draft.data.items() if value != []}
    with suppress(tomllib.TOMLDecodeError, TOMLKitError, CaseError):
        text = _patched(draft.text, data, progress)
        if parse(text, "Checking what is written", progress) == data:
            return text
    # A layout that cannot be patched must cost neither a value nor a comment.
    comments = re.findall(r"(?m)(?:^|(?<=\s))#.*", draft.text)
    return "".join(f"{comment}\n" for comment in comments) + _patched("", data, progress)


def _patched(text: str, data: dict[str, Any], progress: Progress) -> str:
    (top, *blocks), ending = _split(text)
    inline = top.table
    keys = {k: v for k, v in data.items() if k in inline or not isinstance(v, dict | list)}
    for section in dict.fromkeys([*(block.section for block in blocks), *data]):
        if section not in keys:
            blocks = _with_section(blocks, section, data.get(section, []), progress)
    return "".join(block.heading + block.body for block in (top.updated(keys), *blocks)) + ending


def _split(text: str) -> tuple[list[Block], str]:
    """The blocks of a text, and the comments after the last."""
    lines = [f"{line}\n" for line in text.replace("\r\n", "\n").removesuffix("\n").split("\n")]
    headers = {row: found[1] for row, line in enumerate(lines) if (found := _HEADER.match(line))}
    blocks, heading = [], ""
    spans = pairwise([0, *headers, len(lines)])
    for section, (start, stop) in zip(["", *headers.values()], spans, strict=True):
        end = stop
        while end > start and lines[end - 1].lstrip()[:1] in ("", "#"):
            end -= 1
        # Comments that hang under a table, with a blank line after them, belong to that table.
        blank = next((row for row in range(end, stop) if lines[row].isspace()), end)
        blocks.append(Block(section, heading, "".join(lines[start:blank])))
        heading = "".join(lines[blank:stop])
    return blocks, heading if text else ""


def _with_section(blocks: list[Block], section: str, value: Any, progress: Progress) -> list[Block]:
    """Write a section's tables, in their new order, into the places that its old tables had."""
    header = f"[{section}]" if isinstance(value, dict) else f"[[{section}]]"
    tables = [value] if isinstance(value, dict) else value
    places = [index for index, block in enumerate(blocks) if block.section == section]
    sources = _matching_blocks([blocks[index] for index in places], tables)
    new: list[Block] = []
    for source, table in zip(sources, tables, strict=True):
        progress("Writing the case", len(new) / len(tables))
        if source:
            new.append(source.updated(table))
        else:
            new.append(Block(section, "\n", "\n".join((header, *_pairs(table), ""))))
    slots = [[block] for block in blocks] + [[]]
    for rank, index in enumerate(places or [-1], start=1):
        slots[index] = new[rank - 1 : rank if rank < len(places) else None]
    return [block for slot in slots for block in slot]


def _matching_blocks(blocks: list[Block], tables: list[dict[str, Any]]) -> list[Block | None]:
    """The old block of each table: the one of the same name, or else the most similar."""
    left = [(block, block.table) for block in blocks]
    named = {old.get("name"): block for block, old in left}
    found = [named.get(table.get("name")) for table in tables]
    taken = set(map(id, found))
    left = [(block, old) for block, old in left if id(block) not in taken]
    for index, table in enumerate(tables):
        if found[index] is None and left:
            shared = [sum(old.get(k) == v for k, v in table.items()) for _, old in left]
            if 2 * max(shared) >= len(table):
                found[index], _ = left.pop(shared.index(max(shared)))
    return found


def _within(document: Any, section: str) -> Any:
    table = document[section] if section else document
    return table[0] if isinstance(table, list) else table


def _update_table(table: Any, old: dict[str, Any], new: dict[str, Any]) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if key not in old or not _updated_in_place(table[key], old[key], value):
            table[key] = _inline(value)


def _updated_in_place(item: Any, old: Any, new: Any) -> bool:
    if old == new:
        return True
    if isinstance(item, Array) and isinstance(new, list) and "#" in item.as_string():
        _update_rows(item, old, new)
        return True
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return False
    if isinstance(item, InlineTable) and old.keys() != new.keys() and "#" not in item.as_string():
        return False
    _update_table(item, old, new)
    return True


def _update_rows(array: Array, old: list[Any], new: list[Any]) -> None:
    """Edit an array row by row, so that the comments between its rows stay."""
    changes = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new))).get_opcodes()
    for change, start, stop, new_start, new_stop in reversed(changes):
        if change == "equal":
            continue
        for index, row in enumerate(new[new_start:new_stop], start):
            if index < stop:
                array[index] = _inline(row)
            else:
                array.insert(index, _inline(row))
        for index in reversed(range(start + new_stop - new_start, stop)):
            del array[index]


def _inline(value: object) -> Item:
    return tomlkit.value(_as_toml(value))


def _pairs(table: dict[str, Any]) -> list[str]:
    return [f"{tomlkit.key(key).as_string()} = {_as_toml(item)}" for key, item in table.items()]


def _as_toml(value: object) -> str:
    if type(value) in (int, float):
        return repr(value)
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        if len(value) > _LONG or any(isinstance(item, dict) for item in value):
            return "[\n" + "".join(f"    {_as_toml(item)},\n" for item in value) + "]"
        return f"[{', '.join(map(_as_toml, value))}]"
    return tomlkit.item(value).as_string()
