"""What helps a reader into the épure: its peak, the slope of its lines, and a key."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ...solver import Result
from ...solver.base import Floats, units
from ...solver.results.peak_range import known_digits
from ...solver.results.runs import is_at_rest
from ..drawing.figure import Area, Dots, Figure, Inset, Label, Line, Mark, Paths, Pen
from ..view.chain import Chain
from ..view.plane import Plane
from .characteristics import BOLD, SYSTEM_PEN
from .epure import ASIDE, CROSSING, PASSED_OVER, chain_points

_TRIANGLE = 0.18  # of the axes: the most that the slope triangle takes of either
_NO_SAMPLE = Pen("paper")


def with_guides(figure: Figure, plane: Plane, result: Result, chain: Chain) -> Figure:
    """Add the peak and the slope triangle, if the view asks for them."""
    peak = _peak(plane, result, chain) if chain.view.peak else ()
    triangle = _slope_triangle(plane, chain, figure) if chain.view.slope else ()
    return figure.with_more(peak, triangle, [])  # the peak's label chooses its place first


def _peak(plane: Plane, result: Result, chain: Chain) -> Iterator[Mark]:
    """The highest head at the nodes on show. After a collapse it is a range, as in the history."""
    run, (node, step) = chain.construction, chain.peak
    is_to_come = chain.view.step is not None and chain.arrived_by(step) > chain.drawn
    if is_at_rest(run) or is_to_come or not run.network.ends[node]:
        return
    pipe, _ = max(run.network.ends[node], key=lambda end: run.grid.delays[end[0]])
    point = np.array([plane.state(pipe, run.state(pipe, node, step).flow, run.extremes[node, 0])])
    name = run.network.nodes[node]
    (low_end, top, _), scale = result.highest_at(name), plane.scales.at(name)
    text = scale.text(top)
    if low_end < top:
        of_low, of_high = known_digits(scale.shown(low_end), scale.shown(top))
        text = f"{scale.number(low_end, of_low)} to {scale.text(top, of_high)}"
    yield Dots(point, Pen("ink", 1.2), 13, "diamond", filled=False)
    text += "" if plane.scales.is_shared_by([name]) else f" at {name}"  # not the axis's level
    yield Label(point, f"max {text}", size=15, required=True, key="max")


def _slope_triangle(plane: Plane, chain: Chain, figure: Figure) -> Iterator[Mark]:
    """A right triangle with the slope of the lines, on a base that is a round number.

    It is for the pipe of the axes, unless no line crosses that.
    """
    scales, pipes = plane.scales, plane.network.pipes
    crossed = [pipe for leg in chain.legs_in_full for pipe, _ in leg.route] or range(len(pipes))
    pipe = next((pipe for pipe in crossed if pipes[pipe].name == scales.pipe.name), crossed[0])
    slope = pipes[pipe].impedance * scales.across.size / scales.up.size
    origin, end = np.array([figure.x.limits, figure.y.limits]).T
    size = end - origin
    base = _round_below(_TRIANGLE * min(size[0], size[1] / slope))
    middle = origin + size * _clearest_spot(figure, origin, size, chain.view.key)
    foot, corner, top = middle + np.array(((-1, -slope), (1, -slope), (1, slope))) * base / 2
    yield Area(np.array((foot, corner, top)), Pen("muted", opacity=0.18))
    yield Line(np.array((foot, corner, top)), Pen("muted", 1))
    yield Line(np.array((foot, top)), CROSSING)
    run, rise = (
        f"{units.show(length, 3)} {units.typeset(scale.unit)}".strip()
        for length, scale in ((base, scales.across), (slope * base, scales.up))
    )
    below, beside = ((foot + corner) / 2)[None], ((corner + top) / 2)[None]
    yield Label(below, run, colour="muted", size=11, key="base", offset=(0, 9))
    yield Label(beside, rise, colour="muted", size=11, key="rise", offset=(4 + 3.6 * len(rise), 0))
    yield Label(top[None], _slope_text(plane, pipe, slope), size=12, key="slope", offset=(0, -10))


def _clearest_spot(figure: Figure, origin: Floats, size: Floats, has_key: bool) -> Floats:
    """Where the triangle and its words cover least, as fractions of the axes. A key has the top."""
    lines = [mark.points for mark in figure.marks if isinstance(mark, Line)]
    lines += [path for mark in figure.marks if isinstance(mark, Paths) for path in mark.paths]
    ink = shapely.MultiLineString([(line - origin) / size for line in lines if len(line) > 1])
    ink = shapely.clip_by_rect(ink, 0, 0, 1, 1)
    grid = np.meshgrid(np.linspace(0.18, 0.78, 7), np.linspace(0.15, 0.62 if has_key else 0.83, 7))
    x, y = (values.ravel() for values in grid)
    rooms = shapely.box(x - 0.15, y - 0.13, x + 0.21, y + 0.15)
    covered = shapely.length(shapely.intersection(rooms, ink)) - shapely.distance(rooms, ink)
    return np.column_stack((x, y))[np.nan_to_num(covered).argmin()]


def _round_below(value: float) -> float:
    decade = 10 ** math.floor(math.log10(value))
    return decade * max(digit for digit in (1, 2, 5) if digit == 1 or digit * decade <= value)


def _slope_text(plane: Plane, pipe: int, slope: float) -> str:
    """The slope with its formula and its units, such as `a/g = 122 m per m/s`."""
    scales, own, pipes = plane.scales, plane.scales.case.pipes[pipe], plane.network.pipes
    impedance, medium = pipes[pipe].impedance, scales.case.medium
    differ = any(not math.isclose(other.impedance, impedance) for other in pipes)
    place = f" in {own.whole}" * differ
    if not scales.up.unit:
        return f"slope {units.show(slope, 3)}{place}"
    if medium.name == "line":
        return f"Z = {units.show(impedance, 3)} Ω{place}"
    in_pressure = scales.up is not scales.head
    if scales.across is scales.flow and medium.is_liquid:
        formula = "ρa/A" if in_pressure else "a/(gA)"
    elif (in_pressure or medium.is_liquid) and not math.isclose(own.area, scales.pipe.area):
        formula = "slope"  # the axis belongs to a pipe of another size
    else:
        formula = "ρa" if in_pressure else "a/g" if medium.is_liquid else "ρaA"
    across, up = (units.typeset(scale.unit) for scale in (scales.across, scales.up))
    return f"{formula} = {units.show(slope, 3)} {up} per {across}{place}"


def key_of(figure: Figure, plane: Plane, chain: Chain) -> list[tuple[str, Pen]]:
    """The entries of a legend for each kind of line in the épure, and for the points' names."""
    insets = (mark.figure for mark in figure.marks if isinstance(mark, Inset))
    marks = [mark for each in (figure, *insets) for mark in each.marks]
    drawn = {m.pen for m in marks if isinstance(m, Line) or (isinstance(m, Paths) and m.paths)}
    pens = sorted(drawn, key=lambda pen: pen.colour)

    def curves(width: float, dash: str = "solid", opacity: float = 1.0) -> list[Pen]:
        alike = (pen for pen in pens if pen[1:] == (width, dash, opacity))
        return [pen for pen in alike if pen.colour.startswith("series")]

    kinds = {
        "characteristic at rest": curves(BOLD),
        "characteristic at a later time": curves(1, opacity=0.8),
        "system curve": curves(*SYSTEM_PEN[1:3]),
        "mass oscillation": curves(1, opacity=0.7),
        "one crossing by a wave": [CROSSING],
        "way to an extreme between the points": [ASIDE],
        "other crossings": [PASSED_OVER],
    }
    entries = [(text, found[0]) for text, found in kinds.items() if found and found[0] in drawn]
    return entries + [(text, _NO_SAMPLE) for text in _naming(plane, chain)]


def _naming(plane: Plane, chain: Chain) -> Iterator[str]:
    """How to read a point's name, with one of those on show for an example."""
    later = [spot for spot in chain_points(plane, chain) if spot.step]
    for spot in later[2:3] or later[-1:]:
        name, time = plane.network.nodes[spot.node], plane.scales.time.text(spot.time, 3)
        if chain.counts_crossings:
            count = chain.index(spot.step)
            subscript = count.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
            yield f"{name}{subscript}: at {name} after crossing {count}, {time}"
        else:
            yield "a point is named by its node and time"
