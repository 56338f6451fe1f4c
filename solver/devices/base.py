"""What every device has in common."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, ClassVar, NamedTuple, Self

from pydantic import Field, model_validator

from ..base.arrays import Floats
from ..base.errors import CaseError
from ..base.units import Dimension, instant
from ..curves.characteristic import Characteristic
from ..curves.schedule import Schedule
from ..schema.fields import NAME, Doubt, Name, Site, Table
from .dynamics import STATIC, Dynamics
from .equation import Equation

_EVENTS = ("later", "trip")


class Reading(NamedTuple):
    """What a device has a history of."""

    name: str
    dimension: Dimension


class Record(NamedTuple):
    """One device's history in one run."""

    site: Site
    times: Floats
    draws: Floats
    readings: Floats
    round_trip: float

    def when(self, happening: Floats) -> str:
        time = self.times[happening.argmax()]
        return f"after {instant(time)}" if time else "already in the steady state"


class Device(Table):
    """Something at a node, or between two, that ties flow to head.

    A device describes itself twice: as a curve for the construction and as an equation for the
    MOC. A slip in either shows in the cross-check. Both use the same position along the curve.
    """

    fits_in_line: ClassVar[bool] = False
    may_fold: ClassVar[bool] = False
    """Whether a line can meet its characteristic more than once."""
    is_protection: ClassVar[bool] = False
    """Whether it only guards the line, and neither feeds it nor draws from it in normal running."""

    stores: ClassVar[bool] = False
    """Whether it holds a volume, which starts at the steady head of its node."""
    faces_outlet: ClassVar[bool] = False
    """Whether, in the line, it belongs to the pipe on its outlet side."""

    name: Name
    """What results call it."""
    kind: str
    at: Annotated[str | None, NAME] = None
    """The node at which it sits."""
    start: Annotated[str | None, NAME] = Field(None, alias="from")
    """The node on its inlet side."""
    end: Annotated[str | None, NAME] = Field(None, alias="to")
    """The node on its outlet side."""

    @model_validator(mode="after")
    def _sits_in_one_place(self) -> Self:
        if self.at is not None and self.start is None and self.end is None:
            return self
        if not self.fits_in_line:
            raise ValueError(f'a {self.kind} sits at one node. Give "at", and no "from" or "to".')
        if self.at is not None or self.start is None or self.end is None or self.start == self.end:
            raise ValueError('give either "at", or two different nodes as "from" and "to".')
        return self

    @property
    def node(self) -> str:
        """The node that it draws from: the outlet side, for a device in the line."""
        return self.at or self.end or ""

    @property
    def in_line(self) -> bool:
        return self.at is None

    @property
    def schedules(self) -> dict[str, Schedule]:
        return {key: value for key, value in vars(self).items() if isinstance(value, Schedule)}

    @property
    def movements(self) -> dict[str, Schedule]:
        """All that changes with time, and so must be resolved by the time step."""
        return self.schedules

    @property
    def is_operated(self) -> bool:
        return any(schedule.moves for schedule in self.movements.values())

    @property
    def reading(self) -> Reading | None:
        return None

    @property
    def can_be_a_curve(self) -> bool:
        """Whether a free curve can stand in for it."""
        return not self.is_protection

    def bore_keys(self, site: Site) -> list[str]:
        """Those of its keys whose meaning rests on a bore that it cannot be sure of."""
        return []

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if keys := self.bore_keys(site):
            yield Doubt(
                "bore",
                f"its {keys[0]} depends on its bore, and no one pipe is plainly its own. Give it.",
            )

    def held(self) -> Self:
        """The same device, staying as it is in the steady state."""
        values = {
            name: getattr(self, name) for name in type(self).model_fields if name not in _EVENTS
        }
        values |= {
            key: Schedule.constant(schedule.first) for key, schedule in self.schedules.items()
        }
        return self.model_construct(None, **values)

    def check(self, site: Site) -> None:
        """Raise a `CaseError`, placed at one of its keys, if it cannot sit at this site."""

    def check_suction(self, level: float | None) -> None:
        if self.in_line and level is not None:
            raise CaseError("in the line, it draws from its inlet. Remove this.", ("suction_head",))
        if not self.in_line and level is None:
            raise CaseError("it is missing. Give the level from which it draws.", ("suction_head",))

    @abstractmethod
    def characteristic(self, site: Site) -> Characteristic: ...

    @abstractmethod
    def equation(self, site: Site) -> Equation: ...

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        """What it remembers, starting from a steady state."""
        return STATIC

    def response(self, site: Site, draw: float, head: float) -> Floats | None:
        """To a small disturbance exp(st), unless by its slope: draw and head, in powers of s."""

    def readings(self, site: Site, kept: Floats, draws: Floats, heads: Floats) -> Floats:
        """The history of its `reading`, from that of its memory, its draw and its node's head."""
        return kept

    def figures(self, record: Record) -> dict[str, float]:
        """What a run's summary says of it."""
        name = self.reading.name if self.reading else ""
        return {
            f"min_{name}": float(record.readings.min()),
            f"max_{name}": float(record.readings.max()),
        }

    def cautions(self, record: Record) -> Iterator[str]:
        """What the reader of a result must know of it."""
        yield from ()

    def beyond_its_curve(self, when: str) -> str | None:
        """What to say if it leaves the range that was drawn."""
        return (
            f'"{self.name}" leaves the drawn range of its curve {when}, and the result rests on an '
            "extension of it. Draw the curve further."
        )
