"""Text and tables as HTML, for a panel or a notebook. Users' text stays text."""

from collections.abc import Iterable
from html import escape

from ..drawing.palette import Palette
from .prose import Block, Heading, Paragraph, Row

_SET_RIGHT = ' align="right" style="padding-left: 12px"'


def as_html(blocks: Iterable[Block], colours: Palette) -> str:
    return "".join(_block(block, colours) for block in blocks)


def _block(block: Block, colours: Palette) -> str:
    if isinstance(block, Heading):
        return f'<p style="margin: 10px 0 2px 0"><b>{escape(block.text)}</b></p>'
    if isinstance(block, Paragraph):
        lines = escape(block.text).replace("\n", "<br>")
        return f'<p style="margin: 4px 0; color: {colours[block.colour]}">{lines}</p>'
    heading = f'<tr style="background: {colours["grid"]}">{_cells(block[0])}</tr>'
    rows = "".join(f"<tr>{_cells(row)}</tr>" for row in block[1:])
    return f'<table cellspacing="0" cellpadding="3">{heading}{rows}</table>'


def _cells(row: Row) -> str:
    return "".join(
        f"<td{_SET_RIGHT if column else ''}>{escape(str(cell))}</td>"
        for column, cell in enumerate(row)
    )
