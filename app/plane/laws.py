"""The handles of devices that follow a law, and of the lines themselves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, singledispatch

import numpy as np

from ...graphics.drawing.layout import Frame
from ...graphics.figures.characteristics import along, resting_curve
from ...graphics.figures.epure import strokes
from ...graphics.view.chain import Chain
from ...graphics.view.plane import Plane
from ...solver.base import units
from ...solver.base.arrays import Floats
from ...solver.case.draft import Draft
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device, FlexibleValve, Flow, Nozzle, Orifice, Reservoir, Valve
from ...solver.media.bar import Dashpot, Force
from ...solver.media.line import Resistor
from ...solver.schema.fields import Quantity, Site, kind_of
from ...solver.schema.rewriting import with_values
from ...solver.schema.schedule import ScheduleOf
from ...solver.steady import SteadyState
from ..document.workspace import Selection
from ..editing.line import with_pipe_key
from .handles import Grip

Solve = Callable[[float, float], Draft | None]
"""From the flow that a device is to draw and the head, to the draft in which it does."""


@dataclass(frozen=True)
class Law:
    """A device in the plane, and the means to put handles on it."""

    plane: Plane
    index: int
    steady: SteadyState | None
    frame: Frame

    @property
    def site(self) -> Site:
        return self.plane.network.elements[self.index].site

    def grip(
        self, what: str, solve: Solve, share: float = 0.25, whole: bool = True
    ) -> Iterator[Grip]:
        """A handle some `share` of the way along the curve in view."""
        plane, element = self.plane, self.plane.network.elements[self.index]
        path = resting_curve(plane, self.index, self.steady)[0]
        sign = plane.draw_sign(element.node, element.other)
        beyond = plane.beyond(self.index, self.steady)

        def through(point: Floats) -> Draft | None:
            return solve(
                sign * plane.scales.across.si(point[0]), plane.scales.up.si(point[1]) - beyond
            )

        for point in along(path, self.frame.x, self.frame.y, 21)[round(20 * share) :][:1]:
            owner, colour = Selection("device", element.device.name), plane.colour(element.node)
            yield Grip(
                owner, f"{what} {owner.name}", point, through, colour, path if whole else None
            )

    def set(self, key: str, value: float) -> Draft:
        draft, place, kind = self._field(key)
        assert isinstance(kind, Quantity)
        return draft.set(place, kind.write(value, draft.get(place), self.site, digits=4))

    def change(self, key: str, change: Callable[[float], float]) -> Draft:
        """Change every value of a schedule."""
        draft, place, kind = self._field(key)
        assert isinstance(kind, ScheduleOf)
        return draft.set(place, with_values(draft.get(place), kind.quantity, self.site, change))

    def _field(self, key: str) -> tuple[Draft, tuple[str, int, str], object]:
        kind = kind_of(type(self.plane.network.elements[self.index].device), key)
        return self.plane.scales.case.draft, ("device", self.index, key), kind


@singledispatch
def law_grips(device: Device, law: Law) -> Iterator[Grip]:
    yield from ()


@law_grips.register
def _(device: Reservoir | Force, law: Law) -> Iterator[Grip]:
    def level(_: float, head: float) -> Draft:
        return law.change("head", lambda value: value + head - device.head.first)

    return law.grip("Move the level of", level, 0.3)


@law_grips.register
def _(device: Resistor | Dashpot, law: Law) -> Iterator[Grip]:
    def tilt(draw: float, head: float) -> Draft | None:
        slope = (head - device.level.first) / draw if draw else -1
        return (
            law.set("resistance" if isinstance(device, Resistor) else "coefficient", slope)
            if slope >= 0
            else None
        )

    return law.grip("Tilt", tilt, 0.2)


@law_grips.register
def _(device: Flow, law: Law) -> Iterator[Grip]:
    def flow(draw: float, _: float) -> Draft:
        first, wanted = device.flow.first, draw * law.site.sense
        return law.change("flow", lambda value: value * wanted / first if first else value + wanted)

    return law.grip(law.plane.scales.case.medium.reword("Set the flow of"), flow)


@law_grips.register
def _(device: Valve, law: Law) -> Iterator[Grip]:
    def capacity(draw: float, head: float) -> Draft | None:
        drop = (head - device.datum(law.site)) / device.head
        if draw * drop <= 0 or (drop < 0 and not device.two_way):
            return None
        passing = device.passing(np.append(0, device.opening.times + 1e-9), law.site)
        factor = abs(draw) / math.sqrt(abs(drop)) / (passing[0] or passing.max() or math.inf)
        return law.set("rated_flow", factor * (device.rated_flow or 0))

    if device.rated_flow:
        yield from law.grip("Size", capacity)


@law_grips.register
def _(device: Nozzle, law: Law) -> Iterator[Grip]:
    def bore(draw: float, head: float) -> Draft | None:
        area = _jet_area(draw, head, law.site) / _opening(device.opening)
        return law.set("diameter", math.sqrt(4 * area / math.pi)) if area else None

    return law.grip("Size", bore)


@law_grips.register
def _(device: Orifice, law: Law) -> Iterator[Grip]:
    def bore(draw: float, head: float) -> Draft | None:
        drop = head - device.datum(law.site)
        if draw * drop <= 0:
            return None
        area = abs(draw) / math.sqrt(2 * law.site.gravity * abs(drop))
        jet = area / (1 + area / law.site.area) if device.in_line else area
        return law.set(
            "diameter",
            device.diameter * math.sqrt(jet / _opening(device.opening) / device.jet_area),
        )

    return law.grip("Size", bore)


@law_grips.register
def _(device: FlexibleValve, law: Law) -> Iterator[Grip]:
    def load(head: float) -> float:
        return (head - law.site.elevation) / device.rated_head

    def bend(draw: float, head: float) -> Draft | None:
        closed = device.opening.first - _jet_area(draw, head, law.site) / device.area
        return law.set("deflection", closed / load(head)) if load(head) > 0 else None

    def size(draw: float, head: float) -> Draft | None:
        gap = device.opening.first - device.deflection * load(head)
        area = _jet_area(draw, head, law.site)
        return law.set("area", area / gap) if gap > 0 and area else None

    yield from law.grip("Size", size, 0.8)
    yield from law.grip("Bend", bend, 0.2, whole=False)


def slope_grips(plane: Plane, chain: Chain, pixel: Floats) -> Iterator[Grip]:
    """A handle on the longest line of each pipe. Turning the line sets the wave speed."""
    if len(plane.network.pipes) > 4:
        return
    lines = [line for leg in chain.in_full for line in chain.lines(chain.legs[leg])]
    ends = strokes(plane, lines)[0]
    lengths = np.hypot(*((ends[:, 1] - ends[:, 0]) / pixel).T)
    by_length = sorted(zip(lengths.round(), range(len(lines)), strict=True))
    longest = {lines[i].pipe: ends[i] for length, i in by_length if length > 60}
    for index, (origin, target) in longest.items():
        owner = Selection("pipe", plane.network.pipes[index].name)
        point = origin + 0.78 * (target - origin)
        through = partial(_turned, plane, index, origin)
        yield Grip(owner, f"Set the wave speed of {owner.name}", point, through, "muted")


def _turned(plane: Plane, index: int, origin: Floats, point: Floats) -> Draft | None:
    """The draft in which a pipe's line runs from `origin` through `point`."""
    case, scales = plane.scales.case, plane.scales
    across, up = np.abs(point - origin) * (scales.across.size, scales.up.size)
    if not across or not up:
        return None
    speed = np.clip(up / across * case.run.gravity * case.pipes[index].area, 20, 6000)
    written = Quantity(units.VELOCITY).write(
        speed, case.draft.get(("pipe", index, "wave_speed")), Site(), 3
    )
    return with_pipe_key(case.draft, index, "wave_speed", written)


def _opening(schedule: Schedule) -> float:
    """The opening whose curve is dragged: the first, unless that is shut."""
    return schedule.first or schedule.values.max() or 1.0


def _jet_area(flow: float, head: float, site: Site) -> float:
    if flow <= 0 or head <= site.elevation:
        return 0.0
    return flow / math.sqrt(2 * site.gravity * (head - site.elevation) + (flow / site.area) ** 2)
