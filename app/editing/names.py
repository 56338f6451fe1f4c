"""Naming nodes."""

from collections.abc import Iterable
from itertools import count, product
from string import ascii_uppercase


def fresh_node(taken: Iterable[str]) -> str:
    """The first free letter, and then pairs of letters."""
    taken = set(taken)
    names = ("".join(letters) for n in count(1) for letters in product(ascii_uppercase, repeat=n))
    return next(name for name in names if name not in taken)
