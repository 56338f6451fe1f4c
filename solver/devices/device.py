"""What every device has in common: its physics, its operations, and what a run reports of it."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, ClassVar, NamedTuple, Self

from ..base import Argument, Floats, Message, Place
from ..curves.characteristic import Characteristic, straight
from ..curves.periodic import Periodic
from ..curves.schedule import Schedule
from ..schema.controls import Trigger
from ..schema.curve import Curve
from ..schema.fields import Site, TableOf
from ..schema.prominence import CONTROLS
from .dynamics import STATIC, Dynamics
from .equation import Equation
from .history import DeviceHistory, Remark
from .mounting import Mounted
from .parts import Generating, OrificeLaw, Pumping, Sizable, Storage
from .parts.closing_law import ClosingLaw, NonReturn
from .parts.control import Control, Regulating
from .parts.limits import DeviceLimit
from .parts.reading import Reading
from .parts.shaft import Shaft
from .parts.supply import Supply

_EVENTS = ("later", "trip", "rejection", "load", "failure", "when")


class Operation(NamedTuple):
    """Something that is done to a device: one unbroken movement of a schedule, or a switching."""

    key: str
    """The key of the case file that asks for it."""
    start: float
    end: float


class HuntingRemedy(NamedTuple):
    """The key to change if a device feeds an oscillation."""

    key: str
    value: float | None = None
    """A value to try first, if enough of it is sure to damp the device."""
    factor: float = 2.0
    """The factor from each value that is tried to the next."""


class Device(Mounted):
    """A boundary condition at a node, or between two, that ties flow to head.

    A device describes itself twice: as a curve for the construction and as an equation for the
    MOC. A slip in either shows in the cross-check. Both use the same position along the curve.
    Its *outflow* is the flow that leaves its node through it, so that a pump's is negative.
    """

    holds_head: ClassVar[bool] = False
    """Whether it sets its node's head whatever the flow."""
    imposes_flow: ClassVar[bool] = False
    """Whether it sets its flow whatever the head."""
    may_be_multivalued: ClassVar[bool] = False
    """Whether a pipe's characteristic line can meet its curve more than once."""
    is_protection: ClassVar[bool] = False
    """Whether it only protects the line, and neither feeds nor drains it in normal running."""
    admits_air: ClassVar[bool] = False
    """Whether its reading is a pocket of air, at which the column separates."""
    spills: ClassVar[bool] = False
    """Whether it holds its head only while water leaves. Its reading is the air that follows."""
    may_slam: ClassVar[bool] = False
    """Whether it is a pump or a check valve, which the flow itself can shut."""
    is_implicit: ClassVar[bool] = False
    """Whether the engines add it themselves."""

    when: Annotated[Trigger | None, TableOf(Trigger), CONTROLS] = None
    """A condition. The device's schedules and its trip wait for it, and count from then."""

    def characteristic(self, site: Site) -> Characteristic:
        """The curve at rest. By default no flow passes, as into a tank or through an air valve."""
        return straight(0, 1)

    @abstractmethod
    def equation(self, site: Site) -> Equation: ...

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        """How the device's state (a level, a speed) changes, from a steady outflow and head."""
        return STATIC

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        """d(outflow)/d(head) for a small disturbance exp(st), or None if it is the curve's slope.

        The rows are its numerator and its denominator, in rising powers of s. A third row is the
        numerator for the head that the device senses, if that counts beside the difference.
        """

    def control(self, site: Site, position: float) -> Control | None:
        """What steers the device in a run, from a steady position along its characteristic."""

    def check(self, site: Site) -> None:
        """Raise a `CaseError`, placed at one of the keys, if the device cannot sit at this site."""

    def unused_keys(self) -> set[str]:
        """A device to which nothing can be done has no use for a trigger."""
        has_events = self.schedules or type(self).model_fields.keys() & {*_EVENTS} - {"when"}
        return super().unused_keys() | (set() if has_events else {"when"})

    def flow_sign(self, site: Site) -> int:
        """The sign that turns the outflow into the flow that the device's own keys count."""
        return 1

    def set_point(self, site: Site) -> float | None:
        """The head (m above datum) that a regulating device holds, by its site's `preset`."""

    def held_level(self, site: Site) -> Schedule | None:
        """The level (m above datum) of a device that `holds_head`."""

    @property
    def curves(self) -> dict[Place, Curve]:
        """The curves that the user draws, by their keys."""
        return {}

    @property
    def rigid(self) -> Self | None:
        """For a device that yields to pressure, a copy that does not."""

    @property
    def hunting_remedy(self) -> HuntingRemedy | None:
        """None if the device cannot feed an oscillation."""

    # What only some devices can do

    @property
    def pumping(self) -> Pumping | None:
        return None

    @property
    def generating(self) -> Generating | None:
        return None

    @property
    def shaft(self) -> Shaft | None:
        """None unless it is a pump that turns, at a speed that is known."""

    @property
    def orifice_law(self) -> OrificeLaw | None:
        return None

    @property
    def closing_law(self) -> ClosingLaw | None:
        return None

    @property
    def non_return(self) -> NonReturn | None:
        return None

    @property
    def supply(self) -> Supply | None:
        return None

    @property
    def storage(self) -> Storage | None:
        return None

    @property
    def sizing(self) -> Sizable | None:
        return None

    @property
    def regulating(self) -> Regulating | None:
        return None

    @property
    def controlled(self) -> Reading | None:
        """The setting that a regulator or a governor moves. Its name is that of its schedule."""
        return None

    @property
    def sensors(self) -> dict[str, str]:
        """The node that each of the device's controls senses, by the control's key."""
        return {"when": self.when.at} if self.when else {}

    @property
    def reading(self) -> Reading | None:
        return None

    @property
    def limits(self) -> tuple[DeviceLimit, ...]:
        """The limits on the reading, with those for which the case gives no value."""
        return ()

    # What is done to the device

    @property
    def schedules(self) -> dict[str, Schedule]:
        return {key: value for key, value in vars(self).items() if isinstance(value, Schedule)}

    @property
    def movements(self) -> dict[str, Schedule]:
        """The schedules, and any blending of curves: all that the time step must resolve."""
        return self.schedules

    @property
    def operations(self) -> list[Operation]:
        """Every movement and switching, except those that are asked for and have no effect.

        Their times are the device's own, which a trigger puts off: see `History.operations`.
        """
        movements = self.movements.items()
        return [Operation(key, *span) for key, schedule in movements for span in schedule.spans]

    @property
    def pulsations(self) -> dict[str, Periodic]:
        """The periodic schedules that go on forcing the line for good, by their keys."""
        return {k: s for k, s in self.movements.items() if isinstance(s, Periodic) and s.moves}

    @property
    def is_operated(self) -> bool:
        return bool(self.operations)

    def is_shut_from(self, time: float) -> bool:
        """Whether a drawn curve is shut for good by some time (s), and so no longer matters."""
        return False

    def held_steady(self) -> Self:
        """A copy that stays as it is in the steady state."""
        values = {key: getattr(self, key) for key in type(self).model_fields}
        values |= {key: Schedule.constant(each.first) for key, each in self.schedules.items()}
        values = {key: value for key, value in values.items() if key not in _EVENTS}
        return self.model_construct(None, **values)

    def in_final_state(self, reading: float | None) -> Self:
        """A copy that stays as the last operation leaves it, with the last `reading` of a run."""
        return self.model_copy(update=self._final_values(reading)).held_steady()

    def _final_values(self, reading: float | None) -> dict[str, object]:
        """The last values of the fields that the operations or the run change."""
        return {key: Schedule.constant(each.rows[-1][1]) for key, each in self.schedules.items()}

    # What is reported of a run

    def summary(self, history: DeviceHistory) -> dict[str, float]:
        """The figures that a result quotes, in SI units."""
        series = {self.reading.name: history.readings} if self.reading else {}
        figures = {}
        if self.controlled and history.settings is not None:
            series[self.controlled.name] = history.settings
            figures[f"last_{self.controlled.name}"] = float(history.settings[-1])
        if machine := self.pumping or self.generating:
            series["flow"] = machine.flows(history.outflows)
            figures["flow"] = float(series["flow"][0])
        for name, values in series.items():
            figures |= {f"min_{name}": float(values.min()), f"max_{name}": float(values.max())}
        return figures

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        """The cautions and notes of a run. Failures come from the `limits`."""
        yield from ()

    def off_curve_message(self, when: Argument) -> Message | None:
        """What to say if a run leaves the range of the curve that was drawn."""
        return Message("device.off_curve", device=self.name, when=when)
