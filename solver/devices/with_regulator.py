"""What a pump and a valve share: a regulator that may take over their speed or their opening."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Self

import numpy as np

from ..base import Argument, Floats, Measure, Message
from ..curves.schedule import Schedule
from ..schema.controls import Regulator
from ..schema.fields import Site
from ..schema.guess import Guess
from .device import Device, HuntingRemedy
from .dynamics import Actuator, ControlLaw
from .history import DeviceHistory, Remark
from .parts.control import Control, Regulating

_NUDGE = 1e-6  # of a setting or a position, for a slope
_RESTED = 0.9  # of a run: a setting that has not moved since then ends where it is
_STROKE_TIME = Guess("regulator.stroke_time", "assumed", Message("guess.drive"), (5, 20))
_RESPONSE_TIME = Guess("regulator.response_time", "assumed", Message("guess.response"), (0.2, 1))


class WithRegulator(Device):
    """The setting is u = u₀ ± gain × (e + ∫e dt / integral time).

    Here e is the error in pressure over the set pressure, lagged by the response time. The steady
    state finds u₀ and the sign, and keeps them in the site's `regulation`.
    """

    if TYPE_CHECKING:  # each kind declares the key itself, to set its place in the form
        regulator: Regulator | None

    @abstractmethod
    def actuator(self, site: Site) -> tuple[Actuator, Floats]:
        """What the regulator moves, and the `Control.effects` of that."""

    @property
    def regulating(self) -> Regulating | None:
        if not (self.regulator and self.controlled):
            return None
        return Regulating(self.regulator, self.schedules[self.controlled.name])

    @property
    def sensors(self) -> dict[str, str]:
        return super().sensors | ({"regulator": self.regulator.at} if self.regulator else {})

    def driven(self, schedule: Schedule, site: Site) -> Schedule:
        """The speed or the opening as scheduled, or if it is regulated, as at the start."""
        if not (regulating := self.regulating):
            return schedule
        steady = site.regulation.setting if site.regulation else regulating.stops[1]
        return Schedule.constant(steady)

    def control(self, site: Site, position: float) -> Control | None:
        if not ((regulating := self.regulating) and (steady := site.regulation)):
            return None
        regulator, (actuator, effects) = regulating.regulator, self.actuator(site)
        law = ControlLaw(
            actuator,
            setting=steady.setting,
            least=regulator.minimum,
            most=regulating.most,
            gain=steady.direction * regulator.gain / regulator.set_pressure,
            reset_time=regulator.integral_time,
            rising_rate=1 / regulator.stroke_time,
            falling_rate=1 / regulator.stroke_time,
            lag=regulator.response_time,
            set_head=steady.set_head,
        )
        return Control(
            law,
            lambda times: regulating.ceiling.at(times.clip(min=0)),
            effects,
            time_constant=min(law.lag / (1 + regulator.gain), law.reset_time),
            settling_time=regulator.stroke_time + 2 * regulator.integral_time,
            response=self._response(law, site, position) if steady.holds else None,
        )

    def _response(self, law: ControlLaw, site: Site, position: float) -> Floats | None:
        """The curve gives dQ and dΔH from the position x and the setting u.

        Without x that is ΔHₓ dQ = Qₓ dΔH + (Qᵤ ΔHₓ - Qₓ ΔHᵤ) du, and the regulator adds
        du = -gain (1 + Ti s) / (Ti s (1 + lag s)) dH, for the head H that it senses.
        """

        def points(setting: float, *positions: float) -> Floats:
            assert site.regulation
            moved = replace(site, regulation=site.regulation._replace(setting=setting))
            return self.characteristic(moved).at(0.0)(np.array(positions))

        nudge = _NUDGE * max(abs(position), 1)
        before, after = points(law.setting, position - nudge, position + nudge)
        low, high = max(law.setting - _NUDGE, 0), min(law.setting + _NUDGE, law.most)
        (lower,), (higher,) = points(low, position), points(high, position)
        flow, head = (after - before) / (2 * nudge)
        flow_gain, head_gain = (higher - lower) / (high - low)
        if not (flow or flow_gain):  # a shut check valve hides the pump from the line
            return None
        lagging = np.array([0, law.reset_time, law.reset_time * law.lag])
        acting = -law.gain * np.array([1, law.reset_time, 0])
        authority = flow_gain * head - flow * head_gain
        return np.array([flow * lagging, head * lagging, authority * acting])

    def regulator_guesses(self) -> Iterator[Guess]:
        given = self.regulator.model_fields_set if self.regulator else None
        if given is not None and "stroke_time" not in given:
            yield _STROKE_TIME
        if given is not None and "response_time" not in given:
            yield _RESPONSE_TIME

    @property
    def regulator_remedy(self) -> HuntingRemedy | None:
        if not self.regulator:
            return None
        return HuntingRemedy("regulator.gain", self.regulator.gain, factor=0.5)

    def held_steady(self) -> Self:
        """A schedule that has come to rest goes on limiting the regulator."""
        held = super().held_steady()
        is_limited = self.regulating and self.regulating.schedule.moves
        return held._capped() if is_limited else held

    def in_final_state(self, reading: float | None) -> Self:
        ended = super().in_final_state(reading)
        is_limited = self.regulating and self.regulating.schedule.moves
        return ended._capped() if is_limited else ended

    def _capped(self) -> Self:
        assert self.regulating
        regulator, most = self.regulating.regulator, self.regulating.schedule.first
        capped = regulator.model_copy(update={"maximum": min(regulator.maximum or most, most)})
        return self.model_copy(update={"regulator": capped})

    def regulator_remarks(self, history: DeviceHistory) -> Iterator[Remark]:
        regulating, steady, settings = self.regulating, history.site.regulation, history.settings
        if not (regulating and steady) or settings is None:
            return

        def said(setting: float) -> dict[str, Argument]:
            return {
                "device": self.name,
                "reading": self.controlled,
                "setting": Measure.percent(setting),
                "node": regulating.regulator.at,
                "pressure": Measure.pressure(regulating.regulator.set_pressure),
            }

        if steady.holds:
            yield Remark("control", Message("control.holds", **said(steady.setting)))
        elif regulating.stops[1]:  # one that is off at the start is not meant to hold anything
            yield Remark("saturated", Message("control.starts_at_a_stop", **said(steady.setting)))
        last, moving = float(settings[-1]), history.times[settings != settings[-1]]
        has_rested = moving.size and moving[-1] < _RESTED * history.times[-1]
        is_at_a_stop = last in (regulating.regulator.minimum, regulating.most)
        if has_rested and is_at_a_stop and (last or not self._is_switched_off(history)):
            message = Message("control.ends_at_a_stop", **said(last))
            yield Remark("saturated", message, float(moving[-1]))

    def _is_switched_off(self, history: DeviceHistory) -> bool:
        """Whether a schedule or a trip, and not the regulator, leaves the device off."""
        ended = self.in_final_state(None).regulating
        return bool(history.origin < np.inf and ended and not ended.stops[1])
