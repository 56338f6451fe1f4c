"""What a report is made of, as plain data."""

from typing import NamedTuple

from ..drawing.figure import Figure
from ..text.prose import Block


class Chapter(NamedTuple):
    text: str
    is_appendix: bool = False
    on_a_new_page: bool = False


class SummaryLine(NamedTuple):
    """One line of the first page, such as the event or the verdict."""

    subject: str
    text: str
    outcome: str = ""
    colour: str = "ink"


class Illustration(NamedTuple):
    """A figure with its caption and its height (m). Without panels, it is the schematic."""

    panels: list[Figure]
    caption: str
    height: float = 0.085


Part = Block | Chapter | SummaryLine | Illustration
