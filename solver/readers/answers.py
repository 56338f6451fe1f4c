"""What the user says of a table, and what is made of it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.arrays import Floats
from ..base.errors import CaseError
from .cells import Sheet
from .families import Member
from .numerals import Mark
from .roles import Meaning, Wanted
from .tables import Column, Table


@dataclass
class Choices:
    """What the user has said, which overrides the file. The keys are the names of roles."""

    sheet: str | None = None
    table: int | None = None
    """Within the sheet, from 1."""
    columns: dict[str, int | str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    sort: bool = False
    """Whether to sort the points, which would undo a curve that folds back."""
    assumed_unit: str = ""
    """To offer, with a warning, for columns that state none."""
    member: str | None = None
    """The curve to take from a family."""
    atmosphere: float = 101_325
    """What an absolute pressure counts in addition."""


@dataclass(frozen=True, eq=False)
class Imported:
    numbers: Floats
    """A row for each point and a column for each role, in the file's units."""
    units: tuple[str, ...]
    """That of a plain number is empty."""
    names: tuple[str, ...]
    """The meaning that each role has, such as "head" or "pressure"."""
    warnings: tuple[str, ...] = ()
    companion: "Imported | None" = None
    """The power or the efficiency that a pump's datasheet gives beside its head."""
    notes: tuple[str, ...] = ()
    """What became of a datasheet's other columns."""


class Question(NamedTuple):
    text: str
    option: str
    """What answers it on the command line."""


class Measure(NamedTuple):
    meaning: Meaning
    unit: str


@dataclass
class Reading:
    """What is settled so far, and what stands in the way of the rest."""

    wanted: Wanted
    sheet: Sheet | None = None
    tables: list[Table] = field(default_factory=list)
    table: Table | None = None
    columns: dict[str, Column] = field(default_factory=dict)
    family: list[Member] = field(default_factory=list)
    measures: dict[str, Measure] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    numbers: Floats | None = None
    warnings: list[str] = field(default_factory=list)
    companion: Imported | None = None
    companion_columns: dict[str, Column] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    fault: str | None = None

    @property
    def is_settled(self) -> bool:
        return not self.questions and not self.fault

    def imported(self) -> Imported:
        """The points, or an error that names the options which are still needed."""
        if self.fault:
            raise CaseError(self.fault)
        if self.questions or self.numbers is None:
            raise CaseError(" ".join(f"{text} Give {option}." for text, option in self.questions))
        measures = [self.measures[role.name] for role in self.wanted.roles]
        return Imported(
            self.numbers,
            tuple(measure.unit for measure in measures),
            tuple(measure.meaning.name for measure in measures),
            tuple(self.warnings),
            self.companion,
            tuple(self.notes),
        )
