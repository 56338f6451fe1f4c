"""The keys of a check valve that may lag behind the flow, on its own or at a pump."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from ..base import CaseError, Key, Message, units
from ..schema.chart import Chart, ChartOf
from ..schema.fields import Quantity, Site
from ..schema.guess import Guess
from .device import Device
from .dynamics import STATIC, Dynamics
from .history import DeviceHistory, Remark
from .parts.closing_law import ClosingLaw, NonReturn

CLOSING_KEYS = ("closing_velocity", "closing_time", "closing_curve")
ClosingTime = Annotated[float, Quantity(units.TIME, "not negative", plausible=(0, 600))]
ClosingCurve = Annotated[
    Chart | None,
    ChartOf(
        ("deceleration", "velocity"),
        (Quantity(units.ACCELERATION, "not negative"), Quantity(units.VELOCITY, "not negative")),
        example=((2, 0.1), (10, 0.5)),
    ),
]


class WithCheckValve(Device):
    may_slam = True

    if TYPE_CHECKING:  # each kind declares these keys itself, to set their order in its form
        suction_head: float | None
        closing_velocity: float
        closing_time: float
        closing_curve: Chart | None

    @property
    def closing_keys(self) -> list[str]:
        """The closing keys that are given. An ideal valve has none."""
        return [key for key in CLOSING_KEYS if getattr(self, key)]

    @property
    def closing_law(self) -> ClosingLaw | None:
        given = self.closing_velocity, self.closing_time, self.closing_curve
        return ClosingLaw(*given, self.valve_area) if any(given) else None

    @property
    def non_return(self) -> NonReturn | None:
        return NonReturn(self.valve_area, self.closing_law)

    def check(self, site: Site) -> None:
        """A device that feeds the line needs a suction level at a node, and none in the line."""
        if self.in_line and self.suction_head is not None:
            raise CaseError(Message("device.suction_in_line"), ("suction_head",))
        if not self.in_line and self.suction_head is None:
            raise CaseError(Message("device.suction_missing"), ("suction_head",))
        if len(keys := self.closing_keys) > 1:
            raise CaseError(Message("value.excluded_by", other=Key(keys[0])), (keys[1],))

    def valve_area(self, site: Site) -> float:
        """The area (m²) to which the valve's velocities refer: its share of the pipe's."""
        return site.area / site.parallel_count

    def guesses(self) -> Iterator[Guess]:
        if self.model_fields_set.isdisjoint(CLOSING_KEYS):
            yield Guess("closing_velocity", "assumed", Message("guess.ideal_check_valve"))

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        return law.dynamics(site, -outflow) if (law := self.closing_law) else STATIC

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        if self.closing_curve:
            last_flow = self.closing_curve[-1][1] * self.valve_area(history.site)
            if onset := history.onset(history.outflows > 1.01 * last_flow):
                message = Message("valve.past_closing_curve", device=self.name, when=onset)
                yield Remark("off_curve", message, onset.time)
