"""What the profile names: its nodes and devices, the extremes, the failures and the cavities."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base import Floats, Measure
from ...solver.base.units import show
from ...solver.classical.primary_surge import primary_surge
from ...solver.criteria.criterion import Assessment
from ...solver.forces.straight_legs import place_of_bend
from ...solver.results.envelope import Spot
from ...solver.studies.whole_design import WholeDesign
from ..drawing.figure import Dots, Label, Mark, Pen
from ..text import criteria, summary, whole_design
from ..view.route import Route
from .limits import failures

_FEW_JOINTS, _FEW_CAVITIES, _FEW_BENDS = 6, 3, 12


class _Labelled(NamedTuple):
    """One scenario's result, with the route through its own stretches."""

    result: Result
    route: Route
    within: str = ""
    """A phrase that names the scenario, if it is one of several."""
    head_ratio: float = 1.0
    """The height at which a pressure is drawn, over its height in this scenario's own liquid."""


def of_result(result: Result, route: Route) -> Iterator[Mark]:
    own = _Labelled(result, route)
    return _labels(route, [own], [own, own], [(failure, own) for failure in failures(result)])


def of_design(design: WholeDesign, route: Route) -> Iterator[Mark]:
    """The same figures as the verdict on the design gives, each with its scenario."""
    each = {}
    for name, result in design.results.items():
        ratio = 1.0 if route.in_pressure else result.case.weight / route.scales.case.weight
        within = whole_design.within(design, name)
        each[name] = _Labelled(result, route.for_result(result), within, ratio)
    extremes = [each[design.extreme(f"{which}_pressure").scenario] for which in summary.SIDES]
    failed = [(found, each[name]) for found, name in design.criteria if found.status == "not_met"]
    return _labels(route, list(each.values()), extremes, failed)


def _labels(
    route: Route,
    scenarios: Sequence[_Labelled],
    extremes: Sequence[_Labelled],
    failed: Sequence[tuple[Assessment, _Labelled]],
) -> Iterator[Mark]:
    """`extremes` has the scenario with the highest pressure, and that with the lowest."""
    yield from _devices(route, [own.result for own in scenarios])
    labelled = []
    for rank, (which, own) in enumerate(zip(summary.SIDES, extremes, strict=True)):
        head, spot = own.result.extremes[:2][rank]
        labelled.append(spot)
        yield from _extreme(own, which, spot, head)
    for failure, own in failed:
        has_a_label = failure.bound and failure.spot in labelled and not failure.condition
        if not has_a_label:
            yield from _failure(own, failure)
    yield from _cavities(scenarios)


def _extreme(own: _Labelled, which: summary.Which, spot: Spot, head: float) -> Iterator[Mark]:
    result, route, within, ratio = own
    if (point := _on_envelope(result, route, which, spot, head)) is not None:
        point[:, 1] += (ratio - 1) * head / route.up.size
        has_failed = any(each.bound and each.bound.side == which for each in failures(result))
        colour, text = (
            "danger" if has_failed else "ink",
            extreme_label(result, route, which, within),
        )
        yield Dots(point, Pen(colour, 1.2), 10, "diamond", filled=False)
        yield Label(point, text, colour=colour, size=13.5, required=True, key=which)


def extreme_label(result: Result, route: Route, which: summary.Which, within: str = "") -> str:
    at_vapour = which == "min" and any(f.bound and f.bound.is_vapour for f in failures(result))
    value = summary.extreme_value(result, route.scales, which)[0]
    return f"{which} {value}{within}" + ": vapour" * at_vapour


def _failure(own: _Labelled, failure: Assessment) -> Iterator[Mark]:
    """Name a criterion that is not met, at its place."""
    head = failure.value.value * own.head_ratio if failure.bound and failure.value else 0.0
    if failure.spot and (point := own.route.on_pipe(failure.spot, head)) is not None:
        title, status = own.route.scales.say(failure.title), criteria.STATUSES[failure.status]
        text = f"{title}: {status}{own.within}" + " within the ranges" * bool(failure.condition)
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


def _cavities(scenarios: Sequence[_Labelled]) -> Iterator[Mark]:
    """The largest cavities, and the most air that each air valve lets in."""
    cavities = [(c, own) for own in scenarios for c in own.result.cavities if c.volume]
    by_place: dict[object, tuple[float, Spot, Route]] = {}
    for (spot, volume, _, pipe), own in sorted(cavities, key=lambda pair: -pair[0].volume):
        # A volume within a pipe is of all its cavities, wherever each scenario has the largest.
        place = spot.node or ("within", own.result.case.pipes[pipe or 0].name)
        by_place.setdefault(place, (volume, spot, own.route))
    largest = list(by_place.values())[:_FEW_CAVITIES]
    air: dict[str, tuple[float, Spot, Route]] = {}
    for result, route, *_ in scenarios:
        for index, volumes in result.leading.pockets.items():
            device = result.leading.network.elements[index].device
            if device.name not in air or volumes.max() > air[device.name][0]:
                air[device.name] = volumes.max(), Spot.at_node(device.node, 0.0), route
    for name, (volume, spot, route) in (*(("", each) for each in largest), *air.items()):
        if (point := route.on_pipe(spot)) is not None:
            size = route.scales.say(Measure.volume(volume))
            yield Dots(point, Pen("danger" if spot.time else "accent", 2), 13, filled=False)
            yield Label(point, f"{name}: {size} of air" if name else f"cavity {size}", size=12.5)


def _devices(route: Route, results: Sequence[Result]) -> Iterator[Mark]:
    """Name the devices that sit along a pipe, but for air valves that already have a label."""
    runs = [result.leading for result in results]
    named = {run.network.elements[index].device.name for run in runs for index in run.pockets}
    for device in (d for d in route.scales.case.devices if d.on and d.name not in named):
        if (point := route.on_pipe(Spot.at_node(device.node, 0.0))) is not None:
            yield Label(point, device.name, colour="accent", size=12)


def nodes(result: Result, route: Route, joints: bool) -> Iterator[Mark]:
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


def bends(route: Route) -> Iterator[Mark]:
    """A mark for each bend on the route, with its name if there are few."""
    case, points = route.scales.case, {}
    for bend in case.bends:
        pipe, share = place_of_bend(case, bend)
        if pipe in route.pipes:
            places = np.array([share])
            points[bend.name] = route.points(
                pipe, route.network.centrelines[pipe].at(places), places
            )
    if points:
        yield Dots(np.vstack([*points.values()]), Pen("series2"), 10, "diamond")
    if len(points) <= _FEW_BENDS:
        yield from (Label(at, name, colour="series2", size=11) for name, at in points.items())
