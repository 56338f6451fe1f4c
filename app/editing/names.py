"""Naming things."""

from collections.abc import Iterable
from itertools import count, product
from string import ascii_uppercase

from ...solver.base.errors import Place
from ...solver.case.draft import Draft


def renamed(draft: Draft, place: Place, name: str) -> Draft:
    """Rename a pipe, a device or a node, together with every mention of it."""
    if place[0] == "pipe":
        for index, table in enumerate(draft.get(("device",), [])):
            if table.get("on") == draft.get((*place, "name")):
                draft = draft.set(("device", index, "on"), name)
    if place[0] != "node":
        return draft.set((*place, "name"), name)
    old = place[1]
    for section, keys in (
        ("node", ("name",)),
        ("pipe", ("from", "to")),
        ("device", ("at", "from", "to")),
        ("trace", ("at",)),
    ):
        for index, table in enumerate(draft.get((section,), [])):
            for key in keys:
                if table.get(key) == old:
                    draft = draft.set((section, index, key), name)
    return draft


def fresh_name(stem: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    return next(name for n in count(1) if (name := stem if n == 1 else f"{stem} {n}") not in taken)


def fresh_node(taken: Iterable[str]) -> str:
    """The first free letter, and then pairs of letters."""
    taken = set(taken)
    names = ("".join(letters) for n in count(1) for letters in product(ascii_uppercase, repeat=n))
    return next(name for name in names if name not in taken)
