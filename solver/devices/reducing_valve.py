import math
from collections.abc import Collection, Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Key, Message, Place, units
from ..curves.characteristic import Characteristic, Motion, square_law
from ..schema.controls import PilotFailure
from ..schema.fields import Head, Quantity, Site, TableOf
from ..schema.guess import Guess
from ..schema.prominence import CONTROLS, SELDOM
from ..schema.valve_capacity import capacity
from .device import Device, HuntingRemedy, Operation
from .dynamics import Actuator, ControlLaw, Dynamics, Pilot
from .equation import Equation, OrificeEquation
from .history import DeviceHistory, Remark
from .mounting import Mounting
from .parts.control import Control
from .parts.reading import OPENING, Reading

_COEFFICIENTS, _RATED = ("kv", "cv"), ("rated_flow", "rated_head")
_COEFFICIENT = Quantity(units.RATIO, "positive")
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
    kv: Annotated[float | None, _COEFFICIENT] = None
    """In place of the rated flow and head, the wide open valve's flow in m³/h under 1 bar."""
    cv: Annotated[float | None, _COEFFICIENT] = None
    """In place of those, the wide open valve's flow in US gpm under 1 psi."""
    rated_flow: Annotated[float | None, Quantity(units.FLOW, "positive", usual="L/s")] = None
    """The flow through the wide open valve under the rated head."""
    rated_head: Annotated[float | None, Head(sign="positive")] = None
    """The head loss across the wide open valve at the rated flow."""
    stroke_time: Annotated[float, Quantity(units.TIME, "positive")] = 10.0
    """The least time in which the valve goes from wide open to shut."""
    band: Annotated[float | None, Head(sign="positive", usual="bar"), SELDOM] = None
    """The pressure error that moves it at full speed. If empty, a tenth of the setting, or 2 m."""
    failure: Annotated[PilotFailure | None, TableOf(PilotFailure), CONTROLS] = None
    """A failure of the pilot, after which the valve runs wide open or shut."""

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        if key in _COEFFICIENTS:
            return {*_COEFFICIENTS, *_RATED} - {key}
        return set(_COEFFICIENTS) if key in _RATED else set()

    def check(self, site: Site) -> None:
        given = [key for key in (*_COEFFICIENTS, *_RATED) if getattr(self, key)]
        if given and given[0] in _COEFFICIENTS:
            if given[1:]:
                raise CaseError(Message("value.excluded_by", other=Key(given[0])), (given[1],))
        elif missing := [key for key in _RATED if key not in given]:
            raise CaseError(Message("valve.no_capacity"), (missing[0],))

    def guesses(self) -> Iterator[Guess]:
        if self.band is None:
            yield Guess("band", "estimated", Message("guess.band"), factors=(0.5, 2))
        if "stroke_time" not in self.model_fields_set:
            yield Guess("stroke_time", "assumed", Message("guess.stroke_time"), values=(5, 20))

    def estimate(self, keys: Place, site: Site) -> float | None:
        return self._band if keys == ("band",) else None

    def characteristic(self, site: Site) -> Characteristic:
        """At rest it counts as a wide open valve, plus the further loss of its site's `preset`."""
        flow, _ = self._rated(site)
        return self._wide_open(site, Motion(flow_scale=-flow, head_shift=-site.preset))

    def equation(self, site: Site) -> Equation:
        flow, head = self._rated(site)
        return OrificeEquation(-flow, -head)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        opening, drop = self._opening_and_loss(site, outflow)
        rated_flow, rated_head = self._rated(site)
        pilot = Pilot(self.set_point(site), self._band, self.stroke_time, rated_flow)
        settling = self.stroke_time * min(self._band * max(opening, 0.05) / (2 * drop + 1e-9), 1)
        curve, position = self._wide_open(site, Motion()), math.sqrt(drop / rated_head)
        return Dynamics(pilot, opening, curve, position, time_constant=settling)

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
        key = next(key for key in (*_COEFFICIENTS, "rated_flow") if getattr(self, key))
        share = 1 if self._fails_open else _SEAT_LEAK
        return {"set_pressure": _OUT_OF_REACH, key: share * getattr(self, key)}

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        if history.readings[0] >= 1:
            yield Remark("estimate", Message("valve.starts_wide_open", device=self.name))

    @property
    def _fails_open(self) -> bool:
        return bool(self.failure and self.failure.position == "open")

    @property
    def _band(self) -> float:
        return self.band or max(0.1 * self.set_pressure, 2.0)

    def _rated(self, site: Site) -> tuple[float, float]:
        """A flow (m³/s) through the wide open valve, and the head (m) that it loses."""
        if self.rated_flow and self.rated_head:
            return self.rated_flow, self.rated_head
        name, value = ("Kv", self.kv) if self.kv else ("Cv", self.cv or 0.0)
        return capacity(name, value, site), 1.0

    def _wide_open(self, site: Site, motion: Motion) -> Characteristic:
        return square_law(-self._rated(site)[1], lambda _: motion, two_way=False)

    def _opening_and_loss(self, site: Site, outflow: float) -> tuple[float, float]:
        """The steady opening, and the head loss (m) across the valve."""
        flow, head = self._rated(site)
        loss = head * (outflow / flow) ** 2
        return math.sqrt(loss / (loss + site.preset)) if site.preset else 1.0, loss + site.preset
