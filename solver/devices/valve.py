from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from ..base import CaseError, Floats, Measure, Message, units
from ..curves.schedule import Schedule
from ..schema.controls import Regulator
from ..schema.fields import Bore, Doubt, Head, Quantity, Site, TableOf
from ..schema.guess import Guess
from ..schema.prominence import CONTROLS, SELDOM
from ..schema.schedule import FULL, ScheduleOf
from ..schema.valve_capacity import STROKE, Capacity, CapacityOf
from .device import HuntingRemedy
from .dynamics import Actuator
from .history import DeviceHistory, Remark
from .mounting import unsure_bore
from .parts.reading import OPENING, Reading
from .throttle import Throttle
from .with_regulator import WithRegulator


class Valve(Throttle, WithRegulator):
    """A valve: Q = opening × rated flow × √(ΔH / rated head).

    That is the orifice law, for the head ΔH (m) across the valve. It holds for turbulent flow
    without cavitation. A characteristic turns the stroke into the share of the capacity.
    """

    kind: str = "valve"
    rated_flow: Annotated[float | None, Quantity(units.FLOW, "positive", usual="L/s")] = None
    """The flow through the fully open valve under the rated head."""
    rated_head: Annotated[float | None, Head(sign="positive")] = None
    """The head loss across the fully open valve at the rated flow."""
    outlet_head: Annotated[float | None, Head(level=True)] = None
    """The level downstream. If empty, the valve discharges to air and admits nothing."""
    capacity: Annotated[Capacity | None, CapacityOf()] = Field(None, alias="characteristic")
    """The valve's capacity against its stroke. With a characteristic, the opening is the stroke."""
    opening: Annotated[Schedule, ScheduleOf(STROKE)] = FULL
    """1 or 90 deg is fully open, 0 is shut."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore to which a table of K refers. If empty, that of the pipe."""
    regulator: Annotated[Regulator | None, TableOf(Regulator), CONTROLS] = None
    """It holds a pressure by the opening. One that is scheduled to move is then a ceiling."""

    @property
    def head(self) -> float:
        return self.rated_head or super().head

    def passing(self, times: Floats, site: Site) -> Floats:
        return self._passing_at(self.driven(self.opening, site).at(times))

    def actuator(self, site: Site) -> tuple[Actuator, Floats]:
        assert self.regulating
        strokes = np.array(self.capacity.strokes if self.capacity else (0, self.regulating.most))
        return Actuator.OPENING, np.array([strokes, self._passing_at(strokes)])

    @property
    def controlled(self) -> Reading | None:
        return OPENING if self.regulator else None

    @property
    def hunting_remedy(self) -> HuntingRemedy | None:
        return self.regulator_remedy

    def _passing_at(self, share: Floats) -> Floats:
        if self.capacity:
            share = np.interp(share, self.capacity.strokes, self.capacity.capacities)
        return share * (self.rated_flow or self.head**0.5)

    def check(self, site: Site) -> None:
        super().check(site)
        has_table = bool(self.capacity and not self.capacity.typical)
        for key in ("rated_flow", "rated_head"):
            if has_table and getattr(self, key) is not None:
                raise CaseError(Message("valve.capacity_given_twice"), (key,))
            if not has_table and getattr(self, key) is None:
                raise CaseError(Message("value.missing"), (key,))
        if self.capacity and self.opening.values.max() > self.capacity.strokes[-1] + 1e-9:
            last = Measure(self.capacity.strokes[-1], digits=6)
            raise CaseError(Message("valve.past_last_stroke", stroke=last), ("opening",))

    def guesses(self) -> Iterator[Guess]:
        yield from self.regulator_guesses()
        if self.capacity and self.capacity.typical:
            yield Guess("characteristic", "assumed", Message("guess.valve_characteristic"))

    def doubts(self, site: Site) -> Iterator[Doubt]:
        is_unsure = site.area_is_ambiguous or (self.in_line and site.parallel_count > 1)
        if is_unsure and self.capacity and self.capacity.by_velocity:
            yield unsure_bore(Message("device.loss_table"))

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        yield from self.regulator_remarks(history)
        if pattern := self.capacity and self.capacity.typical:
            yield Remark("typical", Message("valve.typical", device=self.name, pattern=pattern))
