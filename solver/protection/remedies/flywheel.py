"""A flywheel on each pump that loses its power, so that all run down in about the same time."""

from collections.abc import Iterator
from typing import NamedTuple

from ...base import Measure, Message, units
from ...case.draft import Draft
from ...case.model import Case
from ...case.plant import Plant
from ...devices.pump import Pump
from ..remedy import Freedom, Purchase, Remedy, Values, in_every_design_scenario

_LONGEST_START = 20.0
"""The run-up (s) at rated torque that a cage motor usually bears. It is recalled practice."""
_LONGEST_TRIED = 200.0  # s
_USUAL = 2  # round trips of a wave, as a run-up time


class _Shaft(NamedTuple):
    number: int
    """The pump's index among the devices."""
    pump: Pump
    inertia: float
    per_second: float
    """P/ω²: the inertia (kg m²) that rated torque brings up to speed in one second."""


class FlywheelRemedy(Remedy):
    kind = "flywheel"
    title = Message("protect.flywheel")

    def freedoms(self) -> list[Freedom]:
        if not (largest := self._largest):
            return []
        least = 1.2 * largest.inertia
        most = max(_LONGEST_TRIED * largest.per_second, least)
        guess = _USUAL * 2 * self.line.case.travel_time * largest.per_second
        inertia = Freedom.size("inertia", self.stock.between(least, most, units.INERTIA), guess)
        return [inertia, Freedom("stop", [0.0, *self._longer_stops()])]

    def fit(self, draft: Draft, values: Values) -> Draft:
        assert self._largest
        run_up = values["inertia"] / self._largest.per_second

        def heavier(case: Case) -> Draft:
            changed = case.draft
            for shaft in _shafts(case):
                inertia = self.stock.at_least(run_up * shaft.per_second, units.INERTIA)
                if inertia > 1.001 * shaft.inertia:
                    written = self.stock.written(inertia, units.INERTIA)
                    changed = changed.set(("device", shaft.number, "trip", "inertia"), written)
            return changed

        if values["stop"]:
            stop = self.stock.written(values["stop"], units.TIME)
            draft = draft.set(("load_cases", "stop_time"), stop)
        return in_every_design_scenario(draft, heavier)

    @staticmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        for _, pump, inertia, per_second in _shafts(case):
            time, longest = Measure.time(inertia / per_second, 2), Measure.time(_LONGEST_START)
            total = Measure(inertia, units.INERTIA, 3)
            message = Message(
                "protect.buy_flywheel", inertia=total, pump=pump.name, time=time, count=pump.count
            )
            objection = Message("protect.cannot_start", pump=pump.name, time=time, longest=longest)
            is_absurd = time.value > _LONGEST_START
            sizes = {f"{pump.name}.trip.inertia": inertia}
            yield Purchase(message, total, sizes, objection if is_absurd else None)

    def _longer_stops(self) -> list[float]:
        """A normal stop imposes the speed, so a flywheel helps there only if it is given time."""
        case = self.line.case
        if not any(own.event == "stop" and own.design for own in case.scenarios):
            return []
        present = case.load_cases.stop_time or Plant(case).guesses["stop_time"]
        return self.stock.between(1.1 * present, max(_LONGEST_TRIED, present), units.TIME)

    @property
    def _largest(self) -> _Shaft | None:
        shafts = (shaft for result in self.line.results for shaft in _shafts(result.case))
        return max(shafts, key=lambda shaft: shaft.per_second, default=None)


def _shafts(case: Case) -> Iterator[_Shaft]:
    for index, pump in enumerate(case.devices):
        if isinstance(pump, Pump) and pump.trip:
            site = case.site_of(pump)
            per_second = pump.rotor(site.weight).rated.power / pump.trip.rated_speed**2
            yield _Shaft(index, pump, pump.inertia(site), per_second)
