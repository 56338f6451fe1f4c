"""The profile: the pipe, its grade lines and its limits along one route from the inlet."""

from collections.abc import Iterator

import numpy as np

from ...solver import Result
from ...solver.base import Floats, Measure
from ...solver.base.units import show
from ...solver.classical.primary_surge import primary_surge
from ...solver.results.envelope import Spot
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen, padded
from ..drawing.geometry import runs_where
from ..text import criteria, summary
from ..view.route import Route
from .limits import bounds_in, failures

MARGIN = 0.02
_FEW_JOINTS, _FEW_CAVITIES = 6, 3
_PIPE, _STEADY = Pen("ink", 3), Pen("ink", 1.2)
_HIGHEST, _LOWEST = Pen("series1", 2), Pen("series0", 2, "dashed")
_VAPOUR, _LIMIT = Pen("muted", 1.2, "dotted"), Pen("danger", 1.2, "dash-dot")
_PRIMARY, _AT_VAPOUR = Pen("series3", 1.2, "dash-dot"), Pen("danger", 7, opacity=0.45)


def profile(result: Result, route: Route, joints: bool = False) -> Figure:
    """Draw the profile, fitted to the pipe and the envelopes. A distant limit lies outside it.

    `joints` adds the primary surge, and what each joint does to it.
    """
    case, scales = result.case, route.scales
    steady = [result.steady.heads[[pipe.start, pipe.end]] for pipe in route.network.pipes]
    highest, lowest = route.envelopes(result)
    centreline = np.vstack([route.above_centreline(pipe, 0.0) for pipe in route.pipes])
    vapour = np.vstack([route.above_centreline(pipe, case.vapour_head) for pipe in route.pipes])
    primary = list(_primary(result, route, steady)) if joints else []
    y = padded(np.vstack((centreline, highest, lowest, *primary))[:, 1], 0.14, 0.3)
    limits = [
        route.above_centreline(pipe, bound.pressure_head)
        for pipe in route.pipes
        for bound in bounds_in(result, pipe)
        if bound.pressure_head and not bound.is_vapour
    ]
    limits = [line for line in limits if line[:, 1].min() < y[1] and line[:, 1].max() > y[0]]
    marks: list[Mark] = [
        Area(np.vstack((highest, lowest[::-1])), Pen("series0", opacity=0.07)),
        *_breaches(result, route),
        Line(vapour, _VAPOUR),
        *(Line(points, _LIMIT) for points in limits),
        *(Line(points, _PRIMARY) for points in primary),
        Line(centreline, _PIPE),
        Line(lowest, _LOWEST),
        Line(highest, _HIGHEST),
        Line(route.grade_line(steady), _STEADY),
        *_nodes(result, route, joints),
        *_devices(result, route),
        *_extremes(result, route),
        *_failures(result, route),
        *_cavities(result, route),
    ]
    legend = [("highest", _HIGHEST), ("steady", _STEADY), ("lowest", _LOWEST)]
    legend += [("atmospheric" if route.in_pressure else "pipe", _PIPE)]
    legend += [("vapour", _VAPOUR)] * bool(vapour[:, 1].max() > y[0])
    legend += [("limit", _LIMIT)] * bool(limits) + [("primary surge", _PRIMARY)] * bool(primary)
    x = padded(centreline[:, 0], MARGIN, MARGIN)
    return Figure(Axis(scales.length.title, x), Axis(route.up.title, y), marks, legend)


def wave(result: Result, route: Route, time: float) -> list[Mark]:
    """The grade line at one instant."""
    moc = result.moc
    return [Line(route.grade_line(moc.grade_lines(time)), Pen("accent", 2.4))] if moc else []


def _primary(result: Result, route: Route, steady: list[Floats]) -> Iterator[Floats]:
    """Oguey's surge of an instant stop, as unbroken runs of pipes."""
    passages, run = primary_surge(result.steady), []
    for pipe in (*route.pipes, -1):
        if pipe in passages and passages[pipe].surge:
            run.append(route.points(pipe, steady[pipe] + passages[pipe].surge))
        elif run:
            yield np.vstack(run)
            run = []


def _breaches(result: Result, route: Route) -> Iterator[Mark]:
    """Shade where the pressure passes the limit of a criterion that is not met."""
    for pipe in route.pipes:
        places = result.envelopes[pipe].places
        for bound in (bound for bound in bounds_in(result, pipe) if bound.is_breached.any()):
            heads = np.where(bound.is_breached, bound.reached, bound.heads)
            beyond = route.points(pipe, heads, places)
            edge = route.points(pipe, bound.heads, places)
            yield Area(np.vstack((beyond, edge[::-1])), Pen("danger", opacity=0.25))
            if bound.is_vapour:  # too thin to see as an area
                flags = bound.is_breached[:: 1 if np.diff(route.span(pipe)) > 0 else -1]
                yield from (Line(part, _AT_VAPOUR) for part in runs_where(beyond, flags))


def _extremes(result: Result, route: Route) -> Iterator[Mark]:
    failed = {failure.bound.side for failure in failures(result) if failure.bound}
    for which, extreme in zip(summary.SIDES, result.extremes[:2], strict=True):
        if (point := _on_envelope(result, route, which, extreme.spot, extreme.head)) is not None:
            colour = "danger" if which in failed else "ink"
            text = extreme_label(result, route, which)
            yield Dots(point, Pen(colour, 1.2), 10, "diamond", filled=False)
            yield Label(point, text, colour=colour, size=13.5, required=True, key=which)


def extreme_label(result: Result, route: Route, which: summary.Which) -> str:
    at_vapour = which == "min" and any(f.bound and f.bound.is_vapour for f in failures(result))
    value = summary.extreme_value(result, route.scales, which)[0]
    return f"{which} {value}" + ": vapour" * at_vapour


def _failures(result: Result, route: Route) -> Iterator[Mark]:
    """Name each criterion that is not met at its place, unless an extreme's label stands there."""
    labelled = [extreme.spot for extreme in result.extremes[:2]]
    for failure in failures(result):
        if not failure.spot or (failure.bound and failure.spot in labelled):
            continue
        pressure_head = failure.value.value if failure.bound and failure.value else 0.0
        if (point := route.on_pipe(failure.spot, pressure_head)) is not None:
            text = f"{route.scales.say(failure.title)}: {criteria.STATUSES[failure.status]}"
            yield Dots(point, Pen("danger", 2), 9, "cross")
            yield Label(point, text, colour="danger", size=12.5, required=True, key=failure.name)


def _on_envelope(
    result: Result, route: Route, which: summary.Which, spot: Spot, pressure: float
) -> Floats | None:
    """The point that marks an extreme. On a vertical pipe, only its pressure can locate it."""
    if spot.node or not (found := route.find(spot)):
        return route.on_pipe(spot, pressure)
    envelope, pipe = result.envelopes[found[0]], result.case.pipes[found[0]]
    heads = envelope.highest if which == "max" else envelope.lowest
    apart = np.abs(pipe.chainages_at(envelope.places) - spot.chainage)
    point = [(apart + np.abs(heads - envelope.elevations - pressure)).argmin()]
    return route.points(found[0], envelope.elevations[point] + pressure, envelope.places[point])


def _cavities(result: Result, route: Route) -> Iterator[Mark]:
    """The largest cavities, and the air that each air valve lets in."""
    run, say = result.leading, route.scales.say
    largest = {c.spot.place: c for c in result.cavities[:_FEW_CAVITIES][::-1] if c.volume}
    found = [(c.spot, f"cavity {say(Measure.volume(c.volume))}") for c in largest.values()]
    for index, air in run.pockets.items():
        device, volume = run.network.elements[index].device, say(Measure.volume(air.max()))
        found.append((Spot(None, 0.0, device.node, 0.0), f"{device.name}: {volume} of air"))
    for spot, text in found:
        if (point := route.on_pipe(spot)) is not None:
            yield Dots(point, Pen("danger" if spot.time else "accent", 2), 13, filled=False)
            yield Label(point, text, size=12.5)


def _devices(result: Result, route: Route) -> Iterator[Mark]:
    """Name the devices that sit along a pipe, but for air valves that already have a label."""
    named = {result.steady.network.elements[index].device.name for index in result.leading.pockets}
    for device in (d for d in result.case.devices if d.on and d.name not in named):
        if (point := route.on_pipe(Spot(None, 0.0, device.node, 0.0))) is not None:
            yield Label(point, device.name, colour="accent", size=12)


def _nodes(result: Result, route: Route, joints: bool) -> Iterator[Mark]:
    """Each node's name, and on request each joint's factors for the primary wave."""
    network, spots = route.network, {}
    passages = primary_surge(result.steady).values() if joints else ()
    factors = {passage.entry: passage.transmission for passage in passages if passage.transmission}
    for pipe in route.pipes:
        ends = network.pipes[pipe].start, network.pipes[pipe].end
        ends = ends if np.diff(route.span(pipe)) > 0 else ends[::-1]
        spots |= dict(zip(ends, route.above_centreline(pipe, 0.0)[[0, -1]], strict=True))
    yield Dots(np.array([*spots.values()]), Pen("ink"), 6 if len(spots) <= 2 * _FEW_JOINTS else 4)
    spots = {n: at for n, at in spots.items() if network.nodes[n] not in result.case.device_nodes}
    for rank, (node, spot) in enumerate(spots.items()):
        if len(spots) <= _FEW_JOINTS + 2 and node in factors:
            passed, back = (show(round(100 * f, 1), 3) for f in (factors[node], factors[node] - 1))
            words = f"passes {passed} %, reflects {back} %"
            yield Label(spot[None], f"{network.nodes[node]}: {words}", size=12)
        elif len(spots) <= 2 * _FEW_JOINTS or rank in (0, len(spots) - 1):
            yield Label(spot[None], network.nodes[node], size=12)
