"""What every device has in common."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from ..base.arrays import Floats
from ..base.errors import CaseError, Place
from ..base.units import Dimension, instant, rounded
from ..curves.characteristic import Characteristic
from ..curves.schedule import Schedule
from ..schema.curve import Curve
from ..schema.fields import NAME, Doubt, Name, Site, Table
from ..schema.profile import DISTANCE
from .dynamics import STATIC, Dynamics
from .equation import Equation

_EVENTS = ("later", "trip")


class Reading(NamedTuple):
    """What a device has a history of."""

    name: str
    dimension: Dimension


class Remark(NamedTuple):
    """What the reader of a result must know of a device. The code says how grave it is."""

    code: str
    text: str
    time: float | None = None


class Record(NamedTuple):
    """One device's history in one run."""

    site: Site
    times: Floats
    draws: Floats
    readings: Floats
    round_trip: float

    def first(self, happening: Floats) -> float:
        return float(self.times[happening.argmax()])

    def when(self, happening: Floats) -> str:
        time = self.first(happening)
        return f"after {instant(time)}" if time else "already in the steady state"


class Operation(NamedTuple):
    """Something that is done to a device: one unbroken movement of a schedule, or a switching."""

    key: str
    """That which asks for it."""
    start: float
    end: float


class Cure(NamedTuple):
    """The key of a device that calms it if it hunts."""

    key: str
    value: float | None = None
    """One to try first, if enough of it is sure to damp the device."""


class Duty(NamedTuple):
    """The state that a new device should meet, so that the line solves at once."""

    site: Site
    flow: float
    head: float
    line_flow: float
    crossing: float
    """The travel time of the whole line."""
    in_line: bool = False

    @property
    def pressure_head(self) -> float:
        return self.head - self.site.elevation

    def step(self, value: float) -> Schedule:
        """One that rises from nothing within a fraction of a crossing."""
        return Schedule(((0, 0), (rounded(self.crossing / 5, 1), value)))


Starter = dict[str, bool | float | Schedule | Curve]
"""A new device's keys, in SI units."""


class Handle(NamedTuple):
    """A way to change one key by dragging the characteristic."""

    verb: str
    key: str
    solve: Callable[[float, float], float | Callable[[float], float] | None]
    """From a draw and a head on the new curve: the key's value, or a change to a schedule's."""
    share: float = 0.25
    """How far along the curve in view it sits."""
    whole: bool = True
    """Whether the curve may be taken anywhere, and not only there."""


class Device(Table):
    """Something at a node, or between two, that ties flow to head.

    A device describes itself twice: as a curve for the construction and as an equation for the
    MOC. A slip in either shows in the cross-check. Both use the same position along the curve.
    """

    title: ClassVar[str] = ""
    """What menus call it, if not by its kind."""
    fits_in_line: ClassVar[bool] = False
    fits_at_a_node: ClassVar[bool] = True
    faces_outlet: ClassVar[bool] = False
    """Whether, in the line, it belongs to the pipe on its outlet side."""
    may_fold: ClassVar[bool] = False
    """Whether a line can meet its characteristic more than once."""
    holds_head: ClassVar[bool] = False
    """Whether it sets its node's head whatever the flow; `imposes_flow` is the reverse."""
    imposes_flow: ClassVar[bool] = False
    delivers: ClassVar[bool] = False
    """Whether it lifts water into the line."""
    is_outlet: ClassVar[bool] = False
    """Whether it is a simple way out, as the classical formulas have them."""
    is_protection: ClassVar[bool] = False
    """Whether it only guards the line, and neither feeds it nor draws from it in normal running."""
    stores: ClassVar[bool] = False
    """Whether it holds a volume of water, which starts at the steady head of its node."""
    admits_air: ClassVar[bool] = False
    """Whether its reading is a pocket of air, at which the column parts."""
    is_implicit: ClassVar[bool] = False
    """Whether the engines add it themselves."""
    telling_key: ClassVar[tuple[int, str] | None] = None
    """The key that most often decides stability, after its rank among those of other kinds."""

    name: Name
    """What results call it."""
    kind: str
    at: Annotated[str | None, NAME] = None
    """The node at which it sits."""
    start: Annotated[str | None, NAME] = Field(None, alias="from")
    """The node on its inlet side."""
    end: Annotated[str | None, NAME] = Field(None, alias="to")
    """The node on its outlet side."""
    on: Annotated[str | None, NAME] = None
    """The pipe on which it sits, in place of a node."""
    chainage: Annotated[float | None, DISTANCE] = None
    """Where on that pipe, as its profile counts."""

    @model_validator(mode="after")
    def _sits_in_one_place(self) -> Self:
        if self.on is not None:
            if self.at or self.start or self.end:
                raise ValueError('"on" stands in place of "at", "from" and "to". Remove those.')
            return self
        if self.chainage is not None:
            raise CaseError('it is missing. Name the pipe that has the "chainage".', ("on",))
        if self.at is not None and not self.fits_at_a_node:
            raise CaseError('it sits in the line. Give "from" and "to", or "on".', ("at",))
        if self.at is not None and self.start is None and self.end is None:
            return self
        if not self.fits_in_line:
            raise ValueError(f'a {self.kind} sits at one node. Give "at", and no "from" or "to".')
        if self.at is not None or self.start is None or self.end is None or self.start == self.end:
            raise ValueError('give either "at", or two different nodes as "from" and "to".')
        return self

    @classmethod
    def needs_two_nodes(cls, written: Mapping[str, object]) -> bool:
        """Whether, as it is written, it can only be in the line."""
        lacks_a_level = "suction_head" in cls.model_fields and "suction_head" not in written
        return lacks_a_level or not cls.fits_at_a_node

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
    def operations(self) -> list[Operation]:
        """All that is done to it, leaving out what is asked for and has no effect."""
        movements = self.movements.items()
        return [Operation(key, *span) for key, own in movements for span in own.spans]

    @property
    def is_operated(self) -> bool:
        return any(schedule.moves for schedule in self.movements.values())

    @property
    def machines(self) -> int:
        """How many identical ones it stands for."""
        return 1

    @property
    def size_key(self) -> str:
        """The key that says how large a protection it is."""
        return ""

    @property
    def shell_key(self) -> str:
        """The key of the size to buy, if that follows from a run: see `shell`."""
        return ""

    @property
    def is_classical_guard(self) -> bool:
        """Whether it is a protection of a kind that the classical formulas know."""
        return self.is_protection and bool(self.size_key)

    def set_point(self, site: Site) -> float | None:
        """The head at its node that it holds by a `preset` of its site, if it regulates."""

    @property
    def reading(self) -> Reading | None:
        return None

    @property
    def can_be_a_curve(self) -> bool:
        """Whether a free curve can stand in for it."""
        return not self.is_protection

    @property
    def trip_time(self) -> float | None:
        return None

    @property
    def races(self) -> bool:
        """Whether it loses its load, and so speeds up."""
        return False

    @property
    def rigid(self) -> Self | None:
        """If it yields to pressure: the same device, not doing so."""

    @property
    def opens_evenly(self) -> bool:
        """Whether its capacity goes with its opening alone, in proportion."""
        return True

    @property
    def shuts_tight(self) -> bool:
        return True

    def flow_sign(self, site: Site) -> int:
        """What turns its draw into the flow that its own keys count."""
        return 1

    @property
    def curves(self) -> dict[Place, Curve]:
        """Those that the user draws, by their keys."""
        return {}

    @property
    def is_drawn_as_it_starts(self) -> bool:
        return True

    def placed(self, points: Floats, site: Site) -> Floats:
        """Points of such a curve as draws and heads, where they are edited."""
        return points * (self.flow_sign(site), 1)

    def outlet_level(self, site: Site) -> float | None:
        """If it is a rigid orifice: the head under which nothing flows."""

    def unit_flow(self, times: Floats, site: Site) -> Floats:
        """What a rigid orifice passes under one metre of head."""
        raise TypeError(f'"{self.name}" is not a rigid orifice')

    def swing_time(self, inertance: float, flow: float, static: float, running: float) -> float:
        """Of a rigid column against it. `static` is a gauge head, and `running` an absolute one."""
        return 0.0

    def reading_limits(self) -> dict[str, float | None]:
        """The readings past which something happens, by the word for it."""
        return {}

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {}

    def handles(self, site: Site) -> Iterator[Handle]:
        yield from ()

    def idle_keys(self) -> set[str]:
        placed = {"at", "suction_head", "outlet_head"} if self.in_line else {"from", "to"}
        return {"kind", *placed, *(("at", "from", "to") if self.on else ("on", "chainage"))}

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

    def at_the_end(self, reading: float | None) -> Self:
        """The same device, staying as its last operation leaves it, with any last `reading`."""
        return self.model_copy(update=self.last_values(reading)).held()

    def last_values(self, reading: float | None) -> dict[str, object]:
        """Of the fields that its operations or its run change."""
        return {key: Schedule.constant(own.rows[-1][1]) for key, own in self.schedules.items()}

    @property
    def cure(self) -> Cure | None:
        """None if it cannot feed an oscillation."""
        return None

    def unchecked(self) -> Iterator[str]:
        """What cannot be judged of it for want of a value, in words."""
        yield from ()

    def backflows(self, draws: Floats) -> Floats:
        """The part of some flows that it passes only because it has yet to shut."""
        return np.zeros(len(draws))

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
        """To a small disturbance exp(st), unless by its slope: draw and head, in powers of s.

        A third row is the draw for the head at its own node, if that counts beside the difference.
        """

    def readings(self, site: Site, kept: Floats, draws: Floats, heads: Floats) -> Floats:
        """The history of its `reading`, from that of its memory, its draw and its node's head."""
        return kept

    def figures(self, record: Record) -> dict[str, float]:
        """What a run's summary says of it."""
        histories = {self.reading.name: record.readings} if self.reading else {}
        steady = {}
        if (flows := self.own_flows(record.draws)) is not None:
            histories["flow"], steady["flow"] = flows, float(flows[0])
        return steady | {
            f"{end}_{name}": float(pick(values))
            for name, values in histories.items()
            for end, pick in (("min", np.min), ("max", np.max))
        }

    def own_flows(self, draws: Floats) -> Floats | None:
        """The flow that its results quote, if any: of one machine, in its own direction."""

    def excess(self, record: Record) -> float:
        """How far it passes a limit of its own, weighed as a head. Negative if it keeps within."""
        return -np.inf

    def shell(self, record: Record) -> float:
        """The value of its `shell_key` that would hold this run with a reserve."""
        raise TypeError(f'"{self.name}" has no shell')

    def remarks(self, record: Record) -> Iterator[Remark]:
        yield from ()

    def beyond_its_curve(self, when: str) -> str | None:
        """What to say if it leaves the range that was drawn."""
        return (
            f'"{self.name}" leaves the drawn range of its curve {when}, and the result rests on an '
            "extension of it. Draw the curve further."
        )
