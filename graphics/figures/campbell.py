"""The Campbell diagram: frequency against a pump's speed, with the crossings marked."""

import numpy as np

from ...solver import CaseError
from ...solver.base import Measure, Message
from ...solver.resonance.campbell import OVERSPEED, Campbell
from ...solver.resonance.response import plane_wave_limit
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, Segments
from ..drawing.layout import rectangle
from ..text.resonance import SPEED, frequency_scale
from ..view.scales import Scales
from .scene import Scene

_ORDER, _MODE = Pen("series0", 1.8), Pen("muted", 1, "dashed")
_RANGE, _LIMIT = Pen("good", opacity=0.14), Pen("ink", 1.2, "dash-dot")
_DENSE = Pen("muted", opacity=0.08)
_MOST_NAMED = 6  # crossings


def panels(scene: Scene) -> list[Figure]:
    if not scene.resonance.diagrams:
        raise CaseError(Message("resonance.no_pump"))
    return [campbell_figure(scene.resonance.diagrams[0], scene.scales)]


def campbell_figure(diagram: Campbell, scales: Scales) -> Figure:
    shaft, say = diagram.shaft, scales.say
    slowest, fastest = (SPEED.shown(shaft.rated_speed * share) for share in shaft.speed_range)
    right = OVERSPEED * fastest
    top = max((each.order for each in diagram.orders), default=1) * right / 60
    up = frequency_scale(top, scales)
    top = up.shown(1.18 * top)

    width = max(fastest - slowest, 0.008 * right)  # one speed is a narrow band
    middle = (slowest + fastest) / 2
    marks: list[Mark] = [rectangle((middle - width / 2, 0, middle + width / 2, top), _RANGE)]
    legend, drawn = [(diagram.device, _ORDER)], diagram.modes
    if (
        diagram.spacing
    ):  # a line for each would be a grey sheet, so only those that resonate get one
        drawn = [crossing for crossing in diagram.crossings if crossing.is_a_warning]
        dense = Message("resonance.natural_dense", spacing=Measure.frequency(diagram.spacing, 2))
        marks.append(rectangle((0, 0, right, top), _DENSE))
        corner = np.array([(0.25 * right, 0.8 * top)])
        marks.append(Label(corner, say(dense), colour="muted", size=12, required=True))
    heights = [up.shown(mode.frequency) for mode in drawn]
    lines = np.array([((0, height), (right, height)) for height in heights]).reshape(-1, 2, 2)
    if heights:
        marks.append(Segments(lines, _MODE))
        legend.append((say(Message("resonance.natural")), _MODE))
    legend.append((say(Message("resonance.speed_range")), _RANGE._replace(width=8, opacity=0.3)))
    if (limit := plane_wave_limit(scales.case)) and (height := up.shown(limit[0])) < top:
        marks.append(Line(np.array([(0, height), (right, height)]), _LIMIT))
        legend.append((say(Message("resonance.not_plane_label")), _LIMIT))

    for each in diagram.orders:
        ray = np.linspace((right, up.shown(each.order * right / 60)), (0, 0), 25)
        is_vanes = each.order == shaft.vanes
        label = Message(
            "resonance.vanes_label" if is_vanes else "resonance.order_label", order=each.order
        )
        marks += [
            Line(ray, _ORDER),
            Label(ray[1:12], say(label), colour=_ORDER.colour, required=True),
        ]

    ranked = sorted(diagram.crossings, key=lambda crossing: crossing.gravity, reverse=True)
    points = np.array([(SPEED.shown(diagram.speed_of(c)), up.shown(c.frequency)) for c in ranked])
    count = sum(crossing.is_a_warning for crossing in ranked)
    if ranked[count:]:
        marks.append(Dots(points[count:], Pen("ink"), 5, filled=False))
    if count:
        marks.append(Dots(points[:count], Pen("danger"), 10, "diamond"))
    for point, crossing in zip(points[: min(count, _MOST_NAMED)], ranked, strict=False):
        text = SPEED.text(diagram.speed_of(crossing), 3)
        marks.append(Label(point[None], text, colour="danger", size=12))
    return Figure(Axis(SPEED.title, (0, right)), Axis(up.title, (0, top)), marks, legend)
