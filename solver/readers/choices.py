"""The user's choices about a table, and the points that are read from it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..base import CaseError, Floats, Message
from .cells import Sheet
from .curve_families import Member
from .numerals import Mark
from .roles import Meaning, TableKind
from .tables import Column, SheetTable


@dataclass
class Choices:
    """The user's answers, which override the file. The keys of each mapping are names of roles."""

    sheet: str | None = None
    table: int | None = None
    """Which of the sheet's tables to read, counted from 1."""
    columns: dict[str, int | str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    sort: bool = False
    """Whether to sort the points, which would undo a curve that folds back."""
    assumed_unit: str = ""
    """The unit to take, with a warning, for columns that state none."""
    member: str | None = None
    """The curve to take from a family."""
    atmosphere: float = 101_325
    """The pressure (Pa) to take off an absolute one."""


@dataclass(frozen=True, eq=False)
class Imported:
    """The points of a table, ready to be written into a case."""

    numbers: Floats
    """A row for each point and a column for each role, in the file's units."""
    units: tuple[str, ...]
    """The unit of each column, which is empty for a plain number."""
    names: tuple[str, ...]
    """The meaning that each role has, such as "head" or "pressure"."""
    warnings: tuple[Message, ...] = ()
    companion: "Imported | None" = None
    """The power or the efficiency that a pump's datasheet gives beside its head."""
    notes: tuple[Message, ...] = ()
    """What became of a datasheet's other columns."""
    npsh: "Imported | None" = None
    """The NPSH required, which a pump's datasheet may give too."""

    @property
    def further_curves(self) -> "list[Imported]":
        return [curve for curve in (self.companion, self.npsh) if curve]


class Question(NamedTuple):
    text: Message
    option: str
    """The option that answers the question on the command line."""


class ColumnUnit(NamedTuple):
    meaning: Meaning
    unit: str


@dataclass
class TableReading:
    """How far a table has been read, and the questions or the fault that stop the rest."""

    wanted: TableKind
    choices: Choices
    sheet: Sheet | None = None
    tables: list[SheetTable] = field(default_factory=list)
    table: SheetTable | None = None
    columns: dict[str, Column] = field(default_factory=dict)
    family: list[Member] = field(default_factory=list)
    units: dict[str, ColumnUnit] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    numbers: Floats | None = None
    warnings: list[Message] = field(default_factory=list)
    companion: Imported | None = None
    npsh: Imported | None = None
    companion_columns: dict[str, Column] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    fault: Message | None = None

    @property
    def is_settled(self) -> bool:
        return not self.questions and not self.fault

    def imported(self) -> Imported:
        """The points, or an error that names the options which are still needed."""
        if self.fault:
            raise CaseError(self.fault)
        if self.questions or self.numbers is None:
            asked = [Message("table.ask", question=q, option=o) for q, o in self.questions]
            raise CaseError(Message("table.questions", questions=asked))
        found = [self.units[role.name] for role in self.wanted.roles]
        units, names = tuple(unit for _, unit in found), tuple(meaning.name for meaning, _ in found)
        warnings, notes = tuple(self.warnings), tuple(self.notes)
        return Imported(self.numbers, units, names, warnings, self.companion, notes, self.npsh)
