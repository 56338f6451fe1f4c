"""Whose job a case is, and what its report holds."""

from typing import Annotated

from .fields import Choice, Several, Site, Table, Text

APPENDICES = ("inputs", "results", "construction", "stability", "formulas", "method")


class Entry(Text):
    """A job's number or a revision may well be written without quotes."""

    def read(self, written: object, site: Site) -> str:
        return str(written) if type(written) in (int, float) else super().read(written, site)


Words = Annotated[str, Entry()]


class Project(Table):
    """The block at the head of the report."""

    name: Words = ""
    number: Words = ""
    client: Words = ""
    author: Words = ""
    checker: Words = ""
    revision: Words = ""
    conclusions: Words = ""


class ReportSettings(Table):
    paper: Annotated[str, Choice(("A4", "Letter"))] = "A4"
    appendices: Annotated[tuple[str, ...], Several(Choice(APPENDICES))] = APPENDICES
