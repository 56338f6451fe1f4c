"""What a device tells its supplier: the values that were chosen, and the most that it must do."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from ...base import Dimension, Floats, Measure, Message, Role, units
from ..history import DeviceHistory

Unit = Role | Dimension


class Service(NamedTuple):
    """A device in one run of one design scenario."""

    history: DeviceHistory
    pressures: Floats
    """The pressure head at its node (m), at each time."""
    device: Any
    """The device as that scenario and corner have it."""
    peak: float
    """The highest pressure head there (m). After a collapse it is the top of its range."""
    shut_off: float
    """The pressure head there if the pumps ran against a shut line. Without pumps it is -inf."""
    scenario: str
    condition: Message | None
    """The corner of the ranges, unless the run is as entered."""


class Stipulation(NamedTuple):
    """One line of a specification. Its value is rounded to the safe side when it is shown."""

    key: str
    """The name in the JSON."""
    title: Message
    value: Measure
    scenario: str | None = None
    """The scenario that governs. A value that was chosen has none."""
    condition: Message | None = None
    rule: Message | None = None
    """Where the value comes from, unless a run gives it as it is."""

    def derived(self, key: str, title: Message, value: Measure, rule: Message) -> "Stipulation":
        """A value that follows from this one, and so is governed by the same run."""
        return self._replace(key=key, title=title, value=value, rule=rule)


class Services:
    """All the runs that a device must serve. The first is of the case as entered."""

    def __init__(self, runs: Sequence[Service], weight: float) -> None:
        """Pressure heads are quoted for a liquid of that specific `weight` (N/m³)."""
        self.runs, self._weight = runs, weight

    def most(
        self, key: str, title: Message, unit: Unit, of: Callable[[Service], float]
    ) -> Stipulation:
        return self._worst(key, title, unit, of, 1)

    def least(
        self, key: str, title: Message, unit: Unit, of: Callable[[Service], float]
    ) -> Stipulation:
        return self._worst(key, title, unit, of, -1)

    def highest_pressure(self) -> Stipulation:
        title = Message("specification.max_pressure")
        return self.most("max_pressure", title, Role.PRESSURE_HEAD, lambda run: run.peak)

    def lowest_pressure(self) -> Stipulation:
        title = Message("specification.min_pressure")
        return self.least("min_pressure", title, Role.PRESSURE_HEAD, lambda r: r.pressures.min())

    def peak_inflow(self) -> Stipulation:
        title = Message("specification.peak_inflow")
        return self.most("peak_inflow", title, Role.FLOW, lambda r: r.history.outflows.max())

    def peak_outflow(self) -> Stipulation:
        title = Message("specification.peak_outflow")
        return self.most("peak_outflow", title, Role.FLOW, lambda r: -r.history.outflows.min())

    def _worst(
        self,
        key: str,
        title: Message,
        unit: Unit,
        of: Callable[[Service], float],
        side: Literal[-1, 1],
    ) -> Stipulation:
        """Of runs that differ only by round-off, the first governs."""

        def value(run: Service) -> float:
            heavier = run.history.site.weight / self._weight if unit is Role.PRESSURE_HEAD else 1
            return float(of(run)) * heavier + 0.0

        worst = max(self.runs, key=lambda run: side * units.rounded(value(run), 9))
        found = value(worst)
        digits = len(str(math.floor(abs(found)))) + 2 if unit is Role.HEAD else 3  # to centimetres
        measure = Measure(found, unit, digits, side=side)
        return Stipulation(key, title, measure, worst.scenario, worst.condition)


class Supply(NamedTuple):
    """What a device is, as a thing to buy or to build."""

    title: Message
    stipulations: Callable[[Services], Iterable[Stipulation]]


def chosen(key: str, title: Message, unit: Unit, value: float | None) -> Iterator[Stipulation]:
    """The line for a value of the case, if it has one."""
    if value is not None:
        yield Stipulation(key, title, Measure(value, unit, 6 if unit is Role.HEAD else 4))
