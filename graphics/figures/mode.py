"""The shape of one mode along the route: its head and its flow, with the head's nodes."""

from collections.abc import Iterator

import numpy as np

from ...solver import CaseError
from ...solver.base import Floats, Measure, Message
from ...solver.base.arrays import Complexes
from ...solver.modes.point_stability import PointStability
from ...solver.stability.mode_shapes import ModeShape
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen
from ..view.route import Route
from .characteristics import along
from .scene import Scene

_HEAD, _FLOW = Pen("series0", 2.4), Pen("series1", 1.6, "dashed")
_LIMITS = -1.6, 1.6  # with room for the labels
_NODE = 0.3  # of the greatest amplitude: a trough of less is a node
_AT_REST = 0.05  # of the greatest flow: where both it and the head are so small, nothing swings
_ELSEWHERE = 0.5  # of the greatest amplitude: if the route has less, the figure says where that is
_MOST_MARKED = 12


def panels(scene: Scene) -> list[Figure]:
    assert scene.stability
    return [mode_figure(scene.stability.duty, scene.view.mode, scene.route)]


def mode_figure(point: PointStability, number: int | None, route: Route) -> Figure:
    """The mode of that number in the table, or else the one that decides.

    Each line is drawn at the instant of its own greatest swing. The band is the head's envelope.
    """
    number, say = number or point.deciding_number, route.scales.say
    if number > len(point.table) > 0:
        raise CaseError(Message("stability.no_such_mode", number=number, count=len(point.table)))
    ends = route.scales.length.shown(np.ravel([route.span(pipe) for pipe in route.pipes]))
    across = Axis(route.scales.length.title, (float(ends.min()), float(ends.max())))
    up = Axis(say(Message("stability.shape_axis", number=number)), _LIMITS)
    axis = np.column_stack((across.limits, (0, 0)))
    marks: list[Mark] = [Line(axis, Pen("muted"))]
    if not point.table or (mode := point.table[number - 1]).kind == "trading":
        text = say(Message("stability.no_shape" if point.table else "stability.no_modes"))
        return Figure(across, up, [*marks, Label(axis.mean(axis=0)[None], text, required=True)])

    if mode.period:
        title = Message("stability.shape_period", number=number, period=Measure.time(mode.period))
        up = Axis(say(title), _LIMITS)
    shape = ModeShape(point.line, mode.root)
    places, heads, flows = _along(shape, route)
    sizes, greatest = np.abs(heads), max(np.abs(each).max() for each in shape.flows) or 1.0
    envelope = np.column_stack((np.r_[places, places[::-1]], np.r_[sizes, -sizes[::-1]]))
    flow_sizes = np.abs(flows) / greatest
    heads, flows = _at_its_peak(heads), _at_its_peak(flows) / greatest
    marks.insert(0, Area(envelope, Pen(_HEAD.colour, opacity=0.1)))
    marks += [
        Line(np.column_stack((places, y)), pen) for y, pen in ((flows, _FLOW), (heads, _HEAD))
    ]
    marks += _landmarks(places, heads, sizes, flow_sizes, route)
    if sizes.max() < _ELSEWHERE:
        pipe = route.network.pipes[int(np.argmax([np.abs(each).max() for each in shape.heads]))]
        text = say(Message("stability.off_the_route", pipe=pipe.whole))
        marks.append(Label(np.array([(np.mean(across.limits), -0.8)]), text, required=True))
    unit = route.scales.wording.scale_for(Measure.head(1)).size  # so that 1 on the axis is 1 ft
    names = (
        (heads, _HEAD, Message("stability.shape_head", head=Measure.head(unit))),
        (flows, _FLOW, Message("stability.shape_flow", flow=Measure.flow(greatest * unit, 2))),
    )
    for values, pen, name in names:
        anchors = along(np.column_stack((places, values)), across.limits, _LIMITS)
        anchors = anchors[np.argsort(-np.abs(anchors[:, 1]))]
        marks.append(Label(anchors, say(name), colour=pen.colour, size=12.5, required=True))
    return Figure(across, up, marks)


def _along(shape: ModeShape, route: Route) -> tuple[Floats, Complexes, Complexes]:
    """Distances along the route in the units shown, with the head and the onward flow at each."""
    places, heads, flows = [], [], []
    for pipe in route.pipes:
        shares, (start, end) = shape.places(pipe), route.span(pipe)
        sense = 1 if start <= end else -1
        places.append(route.points(pipe, 0 * shares, shares)[:, 0])
        heads.append(shape.heads[pipe][::sense])
        flows.append(sense * shape.flows[pipe][::sense])
    return np.concatenate(places), np.concatenate(heads), np.concatenate(flows)


def _at_its_peak(amplitudes: Complexes) -> Floats:
    """The values at the instant at which the first of the greatest is at its peak."""
    sizes = np.abs(amplitudes)
    peak = amplitudes[(sizes >= 0.99 * sizes.max()).argmax()]
    return (amplitudes * np.exp(-1j * np.angle(peak))).real


def _landmarks(
    places: Floats, heads: Floats, sizes: Floats, flow_sizes: Floats, route: Route
) -> Iterator[Mark]:
    """The head's nodes and antinodes, of which one each is named.

    An end of the route is an antinode only if little flows there.
    """
    _, kept = np.unique(places.round(9), return_index=True)  # two pipes share each joint
    points, sizes, flow_sizes = (
        np.column_stack((places, heads))[kept],
        sizes[kept],
        flow_sizes[kept],
    )
    around = np.pad(sizes, 1, mode="reflect")
    before, after, is_small = around[:-2], around[2:], sizes < _NODE * sizes.max()
    is_open_end = np.isin(points[:, 0], points[[0, -1], 0]) & (flow_sizes > _NODE)
    nodes = points[(sizes < before) & (sizes <= after) & is_small & (flow_sizes > _AT_REST)]
    antinodes = points[(sizes > before) & (sizes >= after) & ~is_small & ~is_open_end]
    for found, name in (
        (nodes, Message("stability.node")),
        (antinodes, Message("stability.antinode")),
    ):
        if 0 < len(found) <= _MOST_MARKED:
            yield Dots(found, Pen(_HEAD.colour, 1.6), 8, filled=found is antinodes)
            yield Label(found, route.scales.say(name), colour=_HEAD.colour, size=12)
