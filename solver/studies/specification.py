"""The specification of what a design has chosen: each figure at its worst, for a supplier."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base import Measure, Message, Role, units
from ..case.corners import AS_ENTERED
from ..curves.periodic import Periodic
from ..curves.schedule import Schedule
from ..devices import Device
from ..devices.parts.supply import Service, Services, Stipulation, chosen
from ..results.slams import METAL_WAVE_SPEED, CheckValveDuty
from ..steady import SteadyState
from .range_study import CornerResult
from .whole_design import WholeDesign

_CURVED_LAW_ROWS = 11


class SpecifiedItem(NamedTuple):
    """One thing to buy or to set. A pump may have two: its check valve and its flywheel."""

    device: Device
    title: Message
    stipulations: list[Stipulation]
    law: tuple[tuple[float, float], ...] = ()
    """For a valve that is operated: rows of time (s) from the start of its stroke, and opening."""


@dataclass(frozen=True, eq=False)
class Specification:
    design: WholeDesign

    @property
    def is_within_ranges(self) -> bool:
        """Whether the figures hold throughout the ranges, as they must where those bind."""
        ranges = self.design.ranges
        return bool(ranges and ranges.binds and ranges.study.runs)

    @cached_property
    def items(self) -> list[SpecifiedItem]:
        """In the order of the case. What only a design scenario adds comes last."""
        devices: dict[str, Device] = {}
        for result in self.design.results.values():
            for device in result.case.devices if result.case.medium.is_liquid else ():
                devices.setdefault(device.name, device)
        return [item for device in devices.values() for item in self._items_of(device)]

    def to_dict(self) -> dict[str, object]:
        return {
            "passes": self.design.word == "pass",
            "green": self.design.is_unqualified,
            "within_ranges": self.is_within_ranges,
            "items": [
                {
                    "device": item.device.name,
                    "what": item.title.id.partition(".")[2],
                    "figures": {each.key: self._plain(each) for each in item.stipulations},
                    "law": [list(row) for row in item.law] or None,
                }
                for item in self.items
            ],
        }

    @cached_property
    def _results(self) -> list[CornerResult]:
        entered = [CornerResult(name, AS_ENTERED, r) for name, r in self.design.results.items()]
        ranges = self.design.ranges
        corners = ranges.study.results if ranges and self.is_within_ranges else ()
        return [*entered, *(own for own in corners if own.corner)]

    @property
    def _weight(self) -> float:
        return self._results[0].result.case.weight

    def _plain(self, stipulation: Stipulation) -> dict[str, object]:
        """In SI, unrounded, and with a pressure in pascals."""
        _, _, measure, scenario, condition, rule = stipulation
        say = self._results[0].result.case.wording.say
        return {
            "value": measure.value * (self._weight if measure.kind is Role.PRESSURE_HEAD else 1),
            "scenario": scenario,
            "condition": condition and say(condition),
            "rule": rule and say(rule),
        }

    def _items_of(self, device: Device) -> Iterator[SpecifiedItem]:
        if found := [*self._of_check_valve(device)]:
            yield SpecifiedItem(device, Message("specification.check_valve"), found)
        if supply := device.supply:
            services = self._services(device.name)
            # A scenario may put another kind of device in its place, under the same name.
            alike = [run for run in services.runs if type(run.device) is type(device)]
            if alike and (found := [*supply.stipulations(Services(alike, self._weight))]):
                yield SpecifiedItem(device, supply.title, found)
        yield from self._laws(device.name)

    def _services(self, name: str, results: list[CornerResult] | None = None) -> Services:
        """A device's service in each engine's run of all the results, or of some."""
        found = []
        for scenario, corner, result in self._results if results is None else results:
            for index, element in enumerate(result.steady.network.elements):
                if element.device.name == name and result.runs:
                    level, condition = element.site.elevation, corner.message if corner else None
                    peak = result.highest_at(element.device.node)[1] - level
                    own = (
                        element.device,
                        peak,
                        _shut_off_head(result.steady) - level,
                        scenario,
                        condition,
                    )
                    for run in result.runs:
                        found.append(
                            Service(run.record(index), run.heads[element.node] - level, *own)
                        )
        return Services(found, self._weight)

    def _of_check_valve(self, device: Device) -> Iterator[Stipulation]:
        """Nothing, unless the valve shuts in some scenario."""
        duties = {
            (scenario, corner.message if corner else None): duty
            for scenario, corner, result in self._results
            for duty in result.check_valves
            if duty.name == device.name
        }
        if duties:
            yield from _check_valve(self._services(device.name), duties, self._weight)

    def _laws(self, name: str) -> Iterator[SpecifiedItem]:
        """One item for each law by which the design scenarios operate a valve or a gate."""
        laws: dict[tuple[tuple[float, float], ...], tuple[Device, list[str]]] = {}
        for scenario, result in self.design.results.items():
            for device in (each for each in result.case.devices if each.name == name):
                if rows := _law_of(device.schedules.get("opening")):
                    laws.setdefault(rows, (device, []))[1].append(scenario)
        for rows, (device, scenarios) in laws.items():
            services = self._services(name, [r for r in self._results if r.scenario in scenarios])
            closes = rows[-1][1] < rows[0][1]
            title = Message("specification.closing_law" if closes else "specification.opening_law")
            if services.runs:
                yield SpecifiedItem(device, title, [*_stroke(rows, services)], rows)


def _shut_off_head(steady: SteadyState) -> float:
    """The highest head (m above datum) that any one pump can give."""
    found = [-math.inf]
    for element in steady.network.elements:
        if pump := element.device.pumping:
            inlet = steady.heads[element.other] if pump.suction_head is None else pump.suction_head
            found.append(float(inlet) + pump.shut_off_head())
    return max(found)


def _law_of(opening: Schedule | None) -> tuple[tuple[float, float], ...]:
    """The rows of a movement, from its start. A curved one is sampled, and a sine is no law."""
    if not (opening and opening.moves) or isinstance(opening, Periodic):
        return ()
    rows = np.array(opening.moving_rows)
    if opening.exponent != 1 and rows[-1, 0] > rows[0, 0]:
        times = np.linspace(rows[0, 0], rows[-1, 0], _CURVED_LAW_ROWS)
        rows = np.column_stack((times, opening.at(times)))
    return tuple((round(time - rows[0, 0], 9), share) for time, share in rows.tolist())


def _stroke(rows: tuple[tuple[float, float], ...], services: Services) -> Iterator[Stipulation]:
    times, openings = np.array(rows).T
    steps = zip(np.diff(times).tolist(), np.abs(np.diff(openings)).tolist(), strict=True)
    quickest = min(time / travel for time, travel in steps if travel)
    yield from chosen("duration", Message("specification.duration"), units.TIME, rows[-1][0])
    yield Stipulation(
        "quickest_stroke",
        Message("specification.quickest_stroke"),
        Measure(quickest, units.TIME, 3, side=-1),
        rule=Message("specification.by_steepest_part"),
    )
    title = Message("specification.peak_flow")
    yield services.most("peak_flow", title, Role.FLOW, lambda r: abs(r.history.outflows).max())
    yield services.highest_pressure()


def _check_valve(
    services: Services,
    duties: dict[tuple[str, Message | None], CheckValveDuty],
    weight: float,
) -> Iterator[Stipulation]:
    """Flows are those of one valve, where several pumps each have their own."""
    closing = Services([r for r in services.runs if (r.scenario, r.condition) in duties], weight)

    def duty(run: Service) -> CheckValveDuty:
        return duties[run.scenario, run.condition]

    def flow(run: Service) -> float:
        pumping = run.device.pumping
        return -run.history.outflows.min() / (pumping.machines if pumping else 1)

    def pressure(run: Service) -> float:
        own = duties.get((run.scenario, run.condition))
        return max(run.peak, own.peak_in_metal) if own else run.peak

    first = next(iter(duties.values()))
    yield from chosen("bore", Message("specification.bore"), Role.BORE, first.bore)
    if law := first.valve.law:
        title = Message("specification.closing_time")
        yield from chosen("closing_time", title, units.TIME, law.time or None)
    yield services.most("peak_flow", Message("specification.peak_flow"), Role.FLOW, flow)
    title = Message("specification.deceleration")
    yield closing.most("deceleration", title, units.ACCELERATION, lambda r: duty(r).deceleration)
    if any(each.valve.law for each in duties.values()):
        title = Message("specification.reverse_velocity")
        yield closing.most(
            "reverse_velocity", title, units.VELOCITY, lambda r: duty(r).worst.velocity
        )
        title = Message("specification.slam")
        yield closing.most("slam", title, Role.PRESSURE_HEAD, lambda r: duty(r).worst.rise)
    yield from _bearable(Services([r for r in closing.runs if duty(r).allowed], weight), duty)
    title = Message("specification.max_pressure")
    highest = services.most("max_pressure", title, Role.PRESSURE_HEAD, pressure)
    rule = Message("specification.with_slam" if law else "specification.without_slam")
    yield highest._replace(rule=rule)


def _bearable(
    limited: Services, duty: Callable[[Service], CheckValveDuty]
) -> Iterator[Stipulation]:
    """The reverse velocity that a maker must keep to, if the pressure has a limit."""
    if not limited.runs:
        return

    def velocity(run: Service) -> float:
        return (duty(run).bearable_velocity or 0.0) / duty(run).stiffening

    title = Message("specification.bearable_velocity")
    is_soft = any(duty(run).stiffening > 1 for run in limited.runs)
    metal = Measure(METAL_WAVE_SPEED, units.VELOCITY)
    rule = Message(
        "specification.by_slam_in_metal" if is_soft else "specification.by_slam", speed=metal
    )
    yield limited.least("bearable_velocity", title, units.VELOCITY, velocity)._replace(rule=rule)
