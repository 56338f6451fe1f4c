"""Stability in the plane: the verdict on each operating point, and the limits on each curve."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ...solver.base.arrays import Floats
from ...solver.base.units import show
from ...solver.stability.analysis import Stability
from ...solver.stability.stretches import Stretches
from ...solver.steady import SteadyState
from ..drawing.figure import Dots, Label, Line, Mark, Pen
from ..drawing.palette import VERDICT_COLOURS
from ..view.plane import Plane
from .characteristics import operating_point

_BAND = Pen("danger", 13, opacity=0.25)
_MOST_MARKED = 4  # limits or summits on one curve; more would bury it


def shading(plane: Plane, stability: Stability) -> Iterator[Line]:
    for stretches in _on_show(plane, stability):
        for low, high in stretches.unstable:
            positions = np.union1d(np.linspace(low, high, 60), np.arange(np.ceil(low), high))
            yield Line(_on_curve(plane, stretches, positions), _BAND)


def verdicts(
    plane: Plane, states: list[SteadyState], stability: Stability, always: bool = False
) -> Iterator[Mark]:
    """The verdict on each operating point, and the limits on each curve.

    Where all is stable, the words give way to the épure's own labels unless they are `always`
    wanted.
    """
    scales, unsettled = plane.scales, any(point.word != "stable" for point in stability.points)
    for rank, (state, verdict) in enumerate(zip(states, stability.points, strict=True)):
        point, colour = operating_point(plane, state), VERDICT_COLOURS[verdict.word]
        yield Dots(point, Pen(colour, 2.4 if verdict is stability.duty else 1.4), 13, filled=False)
        if verdict.word == "unstable":
            yield Dots(point, Pen(colour, 1.6), 8, "cross")
        period = f", {scales.time.text(verdict.period, 3)}" if verdict.period else ""
        text = f"{verdict.word}: ×{show(verdict.per_round_trip, 3)}{period}"
        yield Label(
            point,
            text,
            colour=colour,
            size=12.5,
            key=f"verdict {rank + 1}",
            required=always or unsettled,
        )
    for stretches in _on_show(plane, stability):
        true = stretches.limits(stretches.unstable)
        lumped = stretches.limits(stretches.unstable_lumped)
        marked = {"limit": true, "Schnyder's limit": lumped, "summit": stretches.summits}
        names: dict[float, list[str]] = {}
        for name, positions in marked.items():
            for position in positions[:_MOST_MARKED] if true or lumped else ():
                names.setdefault(
                    next((p for p in names if abs(p - position) < 1e-3), position), []
                ).append(name)
        for position, together in names.items():
            point = _on_curve(plane, stretches, [position])
            colour = "danger" if "limit" in together else "ink"
            name = " and ".join(
                n for n in together if n != "Schnyder's limit" or "limit" not in together
            )
            yield Dots(point, Pen(colour, 1.4), 7, "diamond")
            where = scales.across.text(scales.across.si(point[0, 0]))
            yield Label(
                point,
                f"{name} {where}",
                colour=colour,
                size=12,
                required=always,
                key=f"{name} {position:.1f}",
            )


def _on_show(plane: Plane, stability: Stability) -> list[Stretches]:
    return [stretches for name, stretches in stability.curves.items() if name not in plane.hidden]


def _on_curve(plane: Plane, stretches: Stretches, positions: ArrayLike) -> Floats:
    element = stretches.element
    points = plane.network.resting_curves[element](np.array(positions, dtype=float))
    return plane.curve(element, points, plane.beyond(element, stretches.state))
