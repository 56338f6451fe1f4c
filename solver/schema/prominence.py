"""Marks on a table's keys that say where each stands in a form.

A key carries them in its annotation, beside its kind. A key without any is an ordinary one.
"""

from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import cache
from itertools import groupby
from typing import NamedTuple

from .fields import Table


class Prominence(IntEnum):
    DEFINING = 0
    """The key comes first. So does a required key that has no mark."""
    ORDINARY = 1
    SELDOM = 2
    """The key is folded away while it has no value."""


class Topic(Enum):
    """The headings of a form, in their order."""

    MAIN = ""
    HYDRAULICS = "Hydraulics"
    STRENGTH = "What it bears"
    CONTROLS = "Controls"
    PLACE = "Name and place"


DEFINING, SELDOM = Prominence.DEFINING, Prominence.SELDOM
HYDRAULICS, STRENGTH, PLACE = Topic.HYDRAULICS, Topic.STRENGTH, Topic.PLACE
CONTROLS = Topic.CONTROLS


@dataclass(frozen=True)
class Titled:
    """The label of a key whose own words would not be clear."""

    title: str


class FormRow(NamedTuple):
    key: str
    attribute: str
    topic: Topic
    prominence: Prominence
    title: str


@cache
def form_of_table(table: type[Table]) -> dict[Topic, list[FormRow]]:
    """A table's keys under their headings. Those of equal prominence keep their order."""
    rows = []
    for name, info in table.model_fields.items():
        marks = {type(mark): mark for mark in info.metadata}
        topic = marks.get(Topic, Topic.MAIN)
        unmarked = DEFINING if info.is_required() else Prominence.ORDINARY
        title = marks.get(Titled, Titled("")).title
        rows.append(
            FormRow(info.alias or name, name, topic, marks.get(Prominence, unmarked), title)
        )
    rows.sort(key=lambda row: (list(Topic).index(row.topic), row.prominence))
    return {topic: list(group) for topic, group in groupby(rows, lambda row: row.topic)}
