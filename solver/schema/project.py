"""The tables that describe the project and choose the contents of its report."""

from typing import Annotated

from .fields import Choice, Several, Site, Table, Text

APPENDICES = ("inputs", "results", "construction", "stability", "formulas", "method")


class TextOrNumber(Text):
    """A text of the title block. A job number or a revision may be written without quotes."""

    def read(self, written: object, site: Site) -> str:
        return str(written) if type(written) in (int, float) else super().read(written, site)


_Entry = Annotated[str, TextOrNumber()]


class Project(Table):
    """The title block of the report."""

    name: _Entry = ""
    number: _Entry = ""
    client: _Entry = ""
    author: _Entry = ""
    checker: _Entry = ""
    revision: _Entry = ""
    conclusions: _Entry = ""


class ReportSettings(Table):
    paper: Annotated[str, Choice(("A4", "Letter"))] = "A4"
    appendices: Annotated[tuple[str, ...], Several(Choice(APPENDICES))] = APPENDICES
