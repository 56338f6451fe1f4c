"""What a report is made of, as plain data."""

from typing import NamedTuple

from ..drawing.figure import Figure
from ..text.prose import Block


class Chapter(NamedTuple):
    text: str
    is_appendix: bool = False
    on_a_new_page: bool = False


class Finding(NamedTuple):
    """One line of the first page."""

    subject: str
    text: str
    outcome: str = ""
    colour: str = "ink"


class Illustration(NamedTuple):
    """With no panels, it is the schematic."""

    panels: list[Figure]
    caption: str
    height: float = 0.085


Part = Block | Chapter | Finding | Illustration
