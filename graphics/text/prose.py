"""Text as plain data, for a terminal, a panel or a page to set in its own way."""

from typing import NamedTuple

Rows = list[list[str]]
"""A table. The first row is its heading."""


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    colour: str = "ink"


Block = Heading | Paragraph | Rows


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
