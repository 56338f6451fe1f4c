"""What each device shows while a run is played: its level, its speed, its opening or its air."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...solver.base import Floats, Measure, Message, Role, units
from ...solver.devices.history import DeviceHistory
from ...solver.devices.parts import WATER_RESERVE
from ...solver.devices.parts.reading import AIR_VOLUME, GAS_VOLUME, LEVEL, SPEED
from ...solver.network.history import History
from ...solver.network.model import Element

_SENTENCES: dict[str, Callable[[Measure], Message]] = {
    "gas": lambda value: Message("motion.gas", value=value),
    "level": lambda value: Message("motion.level", value=value),
    "air": lambda value: Message("motion.air", value=value),
    "speed": lambda value: Message("motion.speed", value=value),
    "open": lambda value: Message("motion.open", value=value),
}


class Gauge(NamedTuple):
    """One quantity of a device, at each of the run's times."""

    name: str
    """Which of `_SENTENCES` words it."""
    values: Floats
    kind: Role | units.Dimension
    span: tuple[float, float]
    """The values at which the gauge is empty and full."""
    is_water: bool = False
    """Whether it is the water in the device's own symbol."""

    def share(self, value: float) -> float:
        empty, full = self.span
        return min(max((value - empty) / (full - empty), 0.0), 1.0) if full != empty else 0.0

    def message(self, value: float) -> Message:
        return _SENTENCES[self.name](self.measure(value))

    def measure(self, value: float) -> Measure:
        if self.kind is Role.PERCENT:
            return Measure.percent(round(value, 2))
        return Measure.head(round(value, 2), 6) if self.kind is Role.HEAD else Measure.volume(value)


def gauges(run: History) -> dict[str, list[Gauge]]:
    """The gauges of each device that has any, by its name."""
    elements = enumerate(run.network.elements)
    found = {e.device.name: list(_gauges_of(e, run.record(index))) for index, e in elements}
    return {name: own for name, own in found.items() if own}


def _gauges_of(element: Element, history: DeviceHistory) -> Iterator[Gauge]:
    device, values = element.device, history.readings
    reading, limits = device.reading and device.reading.name, {x.key: x for x in device.limits}
    if reading == GAS_VOLUME.name:
        shell = limits["total_volume"].value or values.max() / (1 - WATER_RESERVE)
        yield Gauge("gas", values, units.VOLUME, (shell, 0.0), is_water=True)
    elif reading == LEVEL.name:
        given = {key: limit.value for key, limit in limits.items() if limit.value is not None}
        room = 0.2 * float(np.ptp(values)) or 1.0
        floor = max(element.site.elevation, values.min() - room)
        span = given.get("bottom", floor), given.get("top", float(values.max()) + room)
        yield Gauge("level", values, Role.HEAD, span, is_water=True)
    elif reading == AIR_VOLUME.name:
        yield Gauge("air", values, units.VOLUME, (0.0, values.max()))
    elif reading == SPEED.name:
        yield _ratio("speed", values)
    elif device.pumping:
        yield _ratio("speed", device.pumping.speed.at(history.times))
    elif device.reading and device.reading.dimension is units.RATIO:
        yield _ratio("open", values)
    opening = device.schedules.get("opening")
    if opening and (opening.values != 1).any():
        yield _ratio("open", opening.at(history.times))


def _ratio(name: str, values: Floats) -> Gauge:
    return Gauge(name, values, Role.PERCENT, (0.0, max(float(values.max()), 1.0)))
