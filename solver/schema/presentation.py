"""The tables that say how a case is shown. None of them changes a result."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..base import CaseError, Measure, Message, Role, units
from .fields import NAME, PAIR, Choice, Count, Flag, Name, Quantity, Several, Table, Text
from .picture import Picture
from .point_lists import TraceOf
from .project import Project, ReportSettings
from .schedule import FREQUENCY

FIGURES = ("epure", "history", "plate", "profile", "stability", "lattice")
Pair = tuple[float, float]
_SYSTEM = Choice(("SI", "US", "dimensionless"))
_PAPER = Quantity(units.LENGTH, "positive", usual="mm")


class FigureSettings(Table):
    """What an exported figure shows, and how large it is."""

    width: Annotated[float, _PAPER] = 0.17
    height: Annotated[float, _PAPER] = 0.11
    resolution: Annotated[int, Count(2400)] = 300
    """The resolution of a PNG, in dots per inch."""
    colour: Annotated[bool, Flag()] = True
    title: Annotated[bool, Flag()] = True
    across: Annotated[str, Choice(("velocity", "flow"), are_terms=True)] = "velocity"
    up: Annotated[str, Choice(("head", "pressure"), are_terms=True)] = "head"
    system: Annotated[str | None, _SYSTEM] = Field(None, alias="units")
    pipe: Annotated[str | None, NAME] = None
    nodes: Annotated[tuple[str, ...] | None, Several(NAME)] = None
    hidden: Annotated[tuple[str, ...], Several(NAME)] = ()
    """The devices whose curves are left out."""
    speeds: Annotated[bool | None, Flag()] = None
    """Whether pumps are drawn at other speeds. By default, humped ones that are given a speed."""
    mode: Annotated[int | None, Count(100)] = None
    """The number of the mode whose shape is drawn. By default, the one that decides."""
    profile: Annotated[Literal["head", "pressure"], Choice(("head", "pressure"))] = "head"
    scenarios: Annotated[tuple[str, ...], Several(NAME)] = ()
    """The scenarios that are drawn over the figure."""
    route: Annotated[tuple[str, str] | None, Several(NAME, 2)] = None
    """The two nodes between which the figure follows a line that branches."""
    criterion: Annotated[str | None, NAME] = None
    """The criterion in the tornado chart, by its name in the JSON."""
    response_at: Annotated[str | None, NAME] = None
    """The node of the frequency response. A pump there is the one in the Campbell diagram."""
    response_to: Annotated[float | None, FREQUENCY] = None
    """The highest frequency of the response."""
    through_node: Annotated[str | None, NAME] = None
    through_time: Annotated[float, Quantity(units.TIME)] = 0.0
    last_line: Annotated[int | None, Count(10**8)] = None
    lines: Annotated[int | None, Count(200)] = None
    """How many lines are drawn in full. By default, as many as the first swing takes."""
    start: Annotated[float, Quantity(units.TIME, "not negative")] = 0.0
    """The time from which the épure is drawn."""
    peak: Annotated[bool, Flag()] = True
    slope: Annotated[bool, Flag()] = False
    key: Annotated[bool, Flag()] = False
    across_limits: Annotated[Pair | None, PAIR] = None
    up_limits: Annotated[Pair | None, PAIR] = None

    @model_validator(mode="after")
    def _fits_on_paper(self) -> Self:
        for key, size, least in (("width", self.width, 0.06), ("height", self.height, 0.04)):
            if not least - 1e-12 <= size <= 1.2:
                low, high, usual = (Measure(length, Role.BORE) for length in (least, 1.2, 0.085))
                message = Message("figure_table.off_paper", low=low, high=high, example=usual)
                raise CaseError(message, (key,))
        for key, limits in (("across_limits", self.across_limits), ("up_limits", self.up_limits)):
            if limits and limits[0] >= limits[1]:
                raise CaseError(Message("figure_table.limits_reversed"), (key,))
        return self


class Note(Table):
    """A text or an arrow on a figure, at a point that is given in SI units."""

    figure: Annotated[str, Choice(FIGURES)] = "epure"
    at: Annotated[Pair, PAIR]
    text: Annotated[str, Text()] = ""
    arrow: Annotated[bool, Flag()] = True
    offset: Annotated[Pair | None, PAIR] = None
    """The offset of the text from the point, in pixels to the right and down. Automatic if empty.
    """


class MovedLabel(Table):
    """A label that the user has dragged to another place."""

    figure: Annotated[str, Choice(FIGURES)] = "epure"
    text: Annotated[str, Text()]
    offset: Annotated[Pair, PAIR]
    anchor: Annotated[int, Count(1000)] = 1
    """Which of the anchor points along its curve the label is attached to."""


class Trace(Table):
    """A measured history of head, which is drawn over the computed one."""

    name: Name
    at: Name
    shift: Annotated[float, Quantity(units.TIME)] = 0.0
    """The time that is added to each of the measured times."""
    history: Annotated[tuple[Pair, ...], TraceOf()]


@dataclass(frozen=True)
class Presentation:
    figure: FigureSettings | None = None
    notes: tuple[Note, ...] = ()
    labels: tuple[MovedLabel, ...] = ()
    traces: tuple[Trace, ...] = ()
    picture: Picture | None = None
    project: Project = field(default_factory=Project.model_construct)
    report: ReportSettings = field(default_factory=ReportSettings.model_construct)
    positions: tuple[tuple[str, Pair], ...] = ()
    """The position on the plan of each node that has one."""
