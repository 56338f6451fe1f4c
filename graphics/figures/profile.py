"""The profile: the pipe, its grade lines and its limits along one route from the inlet."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...solver import Result
from ...solver.base.arrays import Floats
from ...solver.base.units import show
from ...solver.classical.joints import primary_surge
from ...solver.results.envelope import Spot, boiling_head
from ...solver.results.margins import allowed
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen, padded
from ..text import summary
from ..view.route import Route

if TYPE_CHECKING:
    from .scene import Scene

MARGIN = 0.02
_FEW_JOINTS, _FEW_CAVITIES = 6, 3
_PIPE, _STEADY = Pen("ink", 3), Pen("ink", 1.2)
_HIGHEST, _LOWEST = Pen("series1", 2), Pen("series0", 2, "dashed")
_VAPOUR, _LIMIT = Pen("muted", 1.2, "dotted"), Pen("danger", 1.2, "dash-dot")
_PRIMARY = Pen("series3", 1.2, "dash-dot")


def panels(scene: "Scene") -> list[Figure]:
    return [scene.profile()]


def profile(result: Result, route: Route, joints: bool = False) -> Figure:
    """It is fitted to the ground and the envelopes, so a distant limit lies outside it.

    `joints` adds the primary surge, and what each joint does to it.
    """
    envelopes, case, scales = result.envelopes, result.case, route.scales
    steady = [result.steady.heads[[pipe.start, pipe.end]] for pipe in route.network.pipes]
    own = [(pipe, envelopes[pipe]) for pipe in route.pipes]
    highest = np.vstack([route.points(pipe, e.highest, e.places) for pipe, e in own])
    lowest = np.vstack([route.points(pipe, e.lowest, e.places) for pipe, e in own])
    ground, vapour = (
        np.vstack([route.above_ground(pipe, head) for pipe in route.pipes])
        for head in (0.0, case.vapour_head)
    )
    primary = list(_primary(result, route, steady)) if joints else []
    y = padded(np.vstack((ground, highest, lowest, *primary))[:, 1], 0.14, 0.3)
    least = case.limits.min_pressure
    limits = [route.above_ground(pipe, most) for pipe, e in own if (most := allowed(case, e))]
    limits += [route.above_ground(pipe, least) for pipe in route.pipes if least]
    limits = [line for line in limits if line[:, 1].min() < y[1] and line[:, 1].max() > y[0]]
    marks: list[Mark] = [
        Area(np.vstack((highest, lowest[::-1])), Pen("series0", opacity=0.07)),
        *_excesses(result, route),
        Line(vapour, _VAPOUR),
        *(Line(points, _LIMIT) for points in limits),
        *(Line(points, _PRIMARY) for points in primary),
        Line(ground, _PIPE),
        Line(lowest, _LOWEST),
        Line(highest, _HIGHEST),
        Line(route.grade_line(steady), _STEADY),
        *_nodes(result, route, joints),
        *_devices(result, route),
        *_extremes(result, route),
        *_partings(result, route),
    ]
    legend = [("highest", _HIGHEST), ("steady", _STEADY), ("lowest", _LOWEST)]
    legend += [("atmospheric" if route.in_pressure else "pipe", _PIPE)]
    legend += [("vapour", _VAPOUR)] * bool(vapour[:, 1].max() > y[0])
    legend += [("limit", _LIMIT)] * bool(limits) + [("primary surge", _PRIMARY)] * bool(primary)
    x = padded(ground[:, 0], MARGIN, MARGIN)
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


def _excesses(result: Result, route: Route) -> Iterator[Mark]:
    """Where the pressure passes a limit, or falls to vapour."""
    case = result.case
    least = max(boiling_head(case), -np.inf if (own := case.limits.min_pressure) is None else own)
    for pipe in route.pipes:
        envelope = result.envelopes[pipe]
        sides = (1, envelope.highest, allowed(case, envelope)), (-1, envelope.lowest, least)
        for sign, heads, pressure in sides:
            limit = envelope.elevations + (np.inf if pressure is None else pressure)
            if not (is_past := sign * (heads - limit) > result.tie).any():
                continue
            beyond = route.points(pipe, np.where(is_past, heads, limit), envelope.places)
            edge = route.points(pipe, limit, envelope.places)
            yield Area(np.vstack((beyond, edge[::-1])), Pen("danger", opacity=0.25))
            if pressure == boiling_head(case):  # too thin to see as an area
                flags = is_past if np.diff(route.span(pipe)) > 0 else is_past[::-1]
                stretches = np.split(beyond, np.flatnonzero(np.diff(flags)) + 1)[
                    int(not flags[0]) :: 2
                ]
                yield from (Line(stretch, Pen("danger", 7, opacity=0.45)) for stretch in stretches)


def _extremes(result: Result, route: Route) -> Iterator[Mark]:
    found, failed = result.extremes, {finding.code for finding in result.first_findings}
    sides: dict[summary.Which, set[str]] = {
        "max": {"over_pressure"},
        "min": {"under_pressure", "separation"},
    }
    for (which, codes), extreme in zip(sides.items(), found[:2], strict=True):
        if (point := _on_envelope(result, route, which, extreme.spot, extreme.head)) is not None:
            text = f"{which} {summary.extreme_value(result, route.scales, which)[0]}"
            text += ": vapour" * (which == "min" and "separation" in failed)
            colour = "danger" if codes & failed else "ink"
            yield Dots(point, Pen(colour, 1.2), 10, "diamond", filled=False)
            yield Label(point, text, colour=colour, size=13.5, required=True, key=which)


def _on_envelope(
    result: Result, route: Route, which: summary.Which, spot: Spot, pressure: float
) -> Floats | None:
    """Where an extreme is marked. All of a riser has one chainage, so there the pressure tells."""
    if spot.node or not (found := route.find(spot)):
        return route.on_pipe(spot, pressure)
    envelope, pipe = result.envelopes[found[0]], result.case.pipes[found[0]]
    heads = envelope.highest if which == "max" else envelope.lowest
    apart = np.abs(pipe.chainages_at(envelope.places) - spot.chainage)
    point = [(apart + np.abs(heads - envelope.elevations - pressure)).argmin()]
    return route.points(found[0], envelope.elevations[point] + pressure, envelope.places[point])


def _partings(result: Result, route: Route) -> Iterator[Mark]:
    """The largest cavities, and the air that each air valve lets in."""
    run, volume = result.leading, route.scales.volume
    largest = {c.spot.place: c for c in result.cavities[:_FEW_CAVITIES][::-1] if c.volume}
    found = [(cavity.spot, f"cavity {volume(cavity.volume)}") for cavity in largest.values()]
    for index, air in run.pockets.items():
        device = run.network.elements[index].device
        found.append(
            (Spot(None, 0.0, device.node, 0.0), f"{device.name}: {volume(air.max())} of air")
        )
    for spot, text in found:
        if (point := route.on_pipe(spot)) is not None:
            yield Dots(point, Pen("danger" if spot.time else "accent", 2), 13, filled=False)
            yield Label(point, text, size=12.5)


def _devices(result: Result, route: Route) -> Iterator[Mark]:
    """Those that sit along a pipe, and have nothing else said of them."""
    said = {result.steady.network.elements[index].device.name for index in result.leading.pockets}
    for device in (
        device for device in result.case.devices if device.on and device.name not in said
    ):
        if (point := route.on_pipe(Spot(None, 0.0, device.node, 0.0))) is not None:
            yield Label(point, device.name, colour="accent", size=12)


def _nodes(result: Result, route: Route, joints: bool) -> Iterator[Mark]:
    """Each node's name, and on request each joint's factors for the primary wave."""
    network, spots = route.network, {}
    passages = primary_surge(result.steady).values() if joints else ()
    factors = {passage.entry: passage.transmission for passage in passages if passage.transmission}
    for pipe in route.pipes:
        ends = (
            network.pipes[pipe][1:3]
            if np.diff(route.span(pipe)) > 0
            else network.pipes[pipe][2:0:-1]
        )
        spots |= dict(zip(ends, route.above_ground(pipe, 0.0)[[0, -1]], strict=True))
    yield Dots(
        np.array(list(spots.values())), Pen("ink"), 6 if len(spots) <= 2 * _FEW_JOINTS else 4
    )
    spots = {n: spot for n, spot in spots.items() if network.nodes[n] not in result.case.made_nodes}
    for rank, (node, spot) in enumerate(spots.items()):
        if len(spots) <= _FEW_JOINTS + 2 and node in factors:
            passed, back = (
                show(round(100 * share, 1), 3) for share in (factors[node], factors[node] - 1)
            )
            words = f"passes {passed} %, reflects {back} %"
            yield Label(spot[None], f"{network.nodes[node]}: {words}", size=12)
        elif len(spots) <= 2 * _FEW_JOINTS or rank in (0, len(spots) - 1):
            yield Label(spot[None], network.nodes[node], size=12)
