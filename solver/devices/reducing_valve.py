import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import Floats, Message, Place, units
from ..curves.characteristic import Characteristic, Motion, square_law
from ..schema.controls import PilotFailure
from ..schema.fields import Head, Quantity, Site, TableOf
from ..schema.guess import Guess
from ..schema.prominence import CONTROLS, SELDOM
from .device import Device, HuntingRemedy, Operation
from .dynamics import Actuator, ControlLaw, Dynamics, Pilot
from .equation import Equation, OrificeEquation
from .history import DeviceHistory, Remark
from .mounting import Mounting
from .parts.control import Control
from .parts.reading import OPENING, Reading

_OUT_OF_REACH = 1e7  # m: a set head to which the pilot drives the valve at full speed for good
_SEAT_LEAK = 1e-6  # of the rated flow, through a valve that has failed shut


class ReducingValve(Device):
    """Throttles to hold the pressure downstream, and lets nothing back.

    Q = τ × rated flow × √(ΔH / rated head), for the opening τ. The pilot is an integral controller:
    stroke time × dτ/dt = (set head - H) / band, within ±1. That is this program's own model, so a
    real pilot's band must come from its maker.
    """

    mounting = Mounting(at_a_node=False, in_line=True)

    kind: str = "reducing_valve"
    set_pressure: Annotated[float, Head(sign="not negative", usual="bar")]
    """The gauge pressure that the valve holds at its outlet."""
    rated_flow: Annotated[float, Quantity(units.FLOW, "positive", usual="L/s")]
    """The flow through the wide open valve under the rated head."""
    rated_head: Annotated[float, Head(sign="positive")]
    """The head loss across the wide open valve at the rated flow."""
    stroke_time: Annotated[float, Quantity(units.TIME, "positive")] = 10.0
    """The least time in which the valve goes from wide open to shut."""
    band: Annotated[float | None, Head(sign="positive", usual="bar"), SELDOM] = None
    """The pressure error that moves it at full speed. If empty, a tenth of the setting, or 2 m."""
    failure: Annotated[PilotFailure | None, TableOf(PilotFailure), CONTROLS] = None
    """A failure of the pilot, after which the valve runs wide open or shut."""

    def guesses(self) -> Iterator[Guess]:
        if self.band is None:
            yield Guess("band", "estimated", Message("guess.band"), factors=(0.5, 2))
        if "stroke_time" not in self.model_fields_set:
            yield Guess("stroke_time", "assumed", Message("guess.stroke_time"), values=(5, 20))

    def estimate(self, keys: Place, site: Site) -> float | None:
        return self._band if keys == ("band",) else None

    def characteristic(self, site: Site) -> Characteristic:
        """At rest it counts as a wide open valve, plus the further loss of its site's `preset`."""
        return self._wide_open(Motion(flow_scale=-self.rated_flow, head_shift=-site.preset))

    def equation(self, site: Site) -> Equation:
        return OrificeEquation(-self.rated_flow, -self.rated_head)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        opening, drop = self._opening_and_loss(site, outflow)
        pilot = Pilot(self.set_point(site), self._band, self.stroke_time, self.rated_flow)
        settling = self.stroke_time * min(self._band * max(opening, 0.05) / (2 * drop + 1e-9), 1)
        position = math.sqrt(drop / self.rated_head)
        return Dynamics(pilot, opening, self._wide_open(Motion()), position, time_constant=settling)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        """With Q = u c √ΔH: dQ = Q/2ΔH dΔH + Q/u du, and s du = -dH / (band × stroke time)."""
        opening, drop = self._opening_and_loss(site, outflow)
        if not 0 < opening < 1:
            return None
        pilot = -outflow / (opening * self._band * self.stroke_time)
        return np.array([[0, -outflow / (2 * drop)], [0, 1], [pilot, 0]])

    def control(self, site: Site, position: float) -> Control | None:
        if not (failure := self.failure):
            return None
        sound, failed = self.set_point(site), _OUT_OF_REACH * (1 if self._fails_open else -1)
        law = ControlLaw(Actuator.PILOT)
        return Control(law, lambda times: np.where(times > failure.time, failed, sound))

    def set_point(self, site: Site) -> float:
        return site.elevation + self.set_pressure

    @property
    def hunting_remedy(self) -> HuntingRemedy:
        return HuntingRemedy("band", self._band)

    @property
    def reading(self) -> Reading:
        return OPENING

    @property
    def operations(self) -> list[Operation]:
        times = [self.failure.time] if self.failure else []
        return [Operation("failure", time, time + self.stroke_time) for time in times]

    def _final_values(self, reading: float | None) -> dict[str, object]:
        if not self.failure:
            return {}
        capacity = self.rated_flow * (1 if self._fails_open else _SEAT_LEAK)
        return {"set_pressure": _OUT_OF_REACH, "rated_flow": capacity}

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        if history.readings[0] >= 1:
            yield Remark("estimate", Message("valve.starts_wide_open", device=self.name))

    @property
    def _fails_open(self) -> bool:
        return bool(self.failure and self.failure.position == "open")

    @property
    def _band(self) -> float:
        return self.band or max(0.1 * self.set_pressure, 2.0)

    def _wide_open(self, motion: Motion) -> Characteristic:
        return square_law(-self.rated_head, lambda _: motion, two_way=False)

    def _opening_and_loss(self, site: Site, outflow: float) -> tuple[float, float]:
        """The steady opening, and the head loss (m) across the valve."""
        loss = self.rated_head * (outflow / self.rated_flow) ** 2
        return math.sqrt(loss / (loss + site.preset)) if site.preset else 1.0, loss + site.preset
