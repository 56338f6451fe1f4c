"""The profile: the pipe, its grade lines and its limits along one route from the inlet."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solver import Result
from ...solver.base.arrays import Floats
from ...solver.base.units import show
from ...solver.classical.joints import primary_surge
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen, padded
from ..view.chainage import chainages
from ..view.scales import Scales

_FEW_JOINTS = 6
_PIPE, _STEADY = Pen("ink", 3), Pen("ink", 1.2)
_HIGHEST, _LOWEST = Pen("series1", 2), Pen("series0", 2)
_VAPOUR, _RATING = Pen("muted", 1.2, "dotted"), Pen("danger", 1.4, "dashed")
_PRIMARY = Pen("series3", 1.2, "dash-dot")


@dataclass(frozen=True, eq=False)
class Route:
    """From the inlet, through the pipe to which the axes belong, to an end."""

    result: Result
    scales: Scales

    @cached_property
    def pipes(self) -> list[tuple[int, bool]]:
        """Each with whether it is written in the route's direction."""
        network = self.result.steady.network
        tree = network.tree(network.inlet)
        names = [pipe.name for pipe in network.pipes]
        chosen = names.index(self.scales.pipe.name) if self.scales.pipe.name in names else 0
        route = [branch for branch in tree if branch.pipe == chosen]
        for branch in reversed(tree):
            route = [branch, *route] if branch.node == route[0].parent else route
        for branch in tree:
            route += [branch] if branch.parent == route[-1].node else []
        return [(b.pipe, network.pipes[b.pipe].end == b.node) for b in route if b.pipe is not None]

    @cached_property
    def _chainages(self) -> list[float]:
        return chainages(self.result.case, self.result.steady.network)

    def points(self, pipe: int, heads: Floats) -> Floats:
        """Heads at evenly spaced points from a pipe's start to its end, in the route's order."""
        conduit = self.result.steady.network.pipes[pipe]
        distances = np.linspace(
            self._chainages[conduit.start], self._chainages[conduit.end], len(heads)
        )
        points = np.column_stack(
            (self.scales.length.shown(distances), self.scales.head.shown(heads))
        )
        return points if distances[0] <= distances[-1] else points[::-1]

    def line(self, heads: list[Floats] | tuple[Floats, ...]) -> Floats:
        """From the heads along every pipe of the case."""
        return np.vstack([self.points(pipe, heads[pipe]) for pipe, _ in self.pipes])

    def locate(self, shown: float) -> tuple[int, float]:
        """The pipe at a distance on the axis, and the fraction of the way from its start."""
        distance, network = self.scales.length.si(shown), self.result.steady.network
        for pipe, _ in self.pipes:
            start, end = (self._chainages[node] for node in network.pipes[pipe][1:3])
            if distance <= max(start, end) or pipe == self.pipes[-1][0]:
                return pipe, float(np.clip((distance - start) / (end - start), 0, 1))
        raise AssertionError("a route has a pipe")


def profile(result: Result, scales: Scales) -> Figure:
    """It is always in head, since a pressure has no common datum along a sloping line."""
    route, envelopes, case = Route(result, scales), result.envelopes, result.case
    steady = [result.steady.heads[list(pipe[1:3])] for pipe in result.steady.network.pipes]
    ground = route.line([envelope.elevations[[0, -1]] for envelope in envelopes])
    highest, lowest = (
        route.line([getattr(e, side) for e in envelopes]) for side in ("highest", "lowest")
    )
    vapour = ground + np.array((0, case.vapour_head / scales.head.size))
    ratings = [
        route.points(pipe, envelopes[pipe].elevations[[0, -1]] + rating)
        for pipe, _ in route.pipes
        if (rating := case.liquid_pipes[pipe].rating)
    ]
    primary = list(_primary(route, steady))
    marks: list[Mark] = [
        Area(np.vstack((highest, lowest[::-1])), Pen("series0", opacity=0.07)),
        *_excesses(route),
        Line(vapour, _VAPOUR),
        *(Line(points, _RATING) for points in ratings),
        *(Line(points, _PRIMARY) for points in primary),
        Line(ground, _PIPE),
        Line(lowest, _LOWEST._replace(dash="dashed")),
        Line(highest, _HIGHEST),
        Line(route.line(steady), _STEADY),
        *_joints(route),
    ]
    legend = [
        ("highest", _HIGHEST),
        ("steady", _STEADY),
        ("lowest", _LOWEST._replace(dash="dashed")),
    ]
    legend += [("pipe", _PIPE), ("vapour", _VAPOUR)]
    legend += [("rating", _RATING)] * bool(ratings) + [("primary surge", _PRIMARY)] * bool(primary)
    heads = np.vstack((vapour, highest, lowest, *ratings, *primary))[:, 1]
    x, y = padded(ground[:, 0], 0.02, 0.02), padded(heads, 0.16, 0.36)
    return Figure(Axis(scales.length.title, x), Axis(scales.head.title, y), marks, legend)


def wave(route: Route, time: float) -> list[Mark]:
    """The grade line at one instant."""
    moc = route.result.moc
    return [Line(route.line(moc.grade_lines(time)), Pen("accent", 2.4))] if moc else []


def _primary(route: Route, steady: list[Floats]) -> Iterator[Floats]:
    """Oguey's surge of an instant stop, as unbroken runs of pipes."""
    passages, run = primary_surge(route.result.steady), []
    for pipe, _ in (*route.pipes, (-1, True)):
        if pipe in passages and passages[pipe].surge:
            run.append(route.points(pipe, steady[pipe] + passages[pipe].surge))
        elif run:
            yield np.vstack(run)
            run = []


def _excesses(route: Route) -> Iterator[Mark]:
    """Where the pressure passes the rating, or falls to vapour."""
    case, worst = route.result.case, {}
    for pipe, _ in route.pipes:
        envelope = route.result.envelopes[pipe]
        rating = envelope.elevations + (envelope.pipe.rating or np.inf)
        boiling = envelope.elevations + case.vapour_head
        for words, heads, limit, excess in (
            ("over the rating", envelope.highest, rating, envelope.highest - rating),
            (
                "vapour pressure",
                envelope.lowest,
                boiling,
                boiling + envelope.NEAR_VAPOUR - envelope.lowest,
            ),
        ):
            if excess.max() <= 0:
                continue
            beyond = route.points(pipe, np.where(excess > 0, heads, limit))
            edge = route.points(pipe, limit)
            yield Area(np.vstack((beyond, edge[::-1])), Pen("danger", opacity=0.35))
            flags = excess > 0 if (pipe, True) in route.pipes else (excess > 0)[::-1]
            for stretch in np.split(np.arange(len(flags)), np.flatnonzero(np.diff(flags)) + 1):
                if flags[stretch[0]]:
                    yield Line(beyond[stretch], Pen("danger", 7, opacity=0.45))
            if excess.max() > worst.get(words, (0,))[0]:
                worst[words] = excess.max(), beyond[flags][:: 1 + flags.sum() // 5]
    for words, (_, anchors) in worst.items():
        yield Label(anchors, words, colour="danger", size=13.5, required=True)


def _joints(route: Route) -> Iterator[Mark]:
    """Each node's name, and for the primary wave, each joint's factors."""
    result, network = route.result, route.result.steady.network
    factors = {
        p.entry: p.transmission for p in primary_surge(result.steady).values() if p.transmission
    }
    spots = {}
    for pipe, forward in route.pipes:
        ends = network.pipes[pipe][1:3]
        points = route.points(pipe, result.envelopes[pipe].elevations[[0, -1]])
        spots |= dict(zip(ends if forward else ends[::-1], points, strict=True))
    yield Dots(
        np.array(list(spots.values())), Pen("ink"), 6 if len(spots) <= 2 * _FEW_JOINTS else 4
    )
    for rank, (node, spot) in enumerate(spots.items()):
        if len(spots) <= _FEW_JOINTS + 2 and node in factors:
            words = f"t {show(factors[node], 3)}, r {show(round(factors[node] - 1, 3), 3)}"
            yield Label(spot[None], f"{network.nodes[node]}: {words}", size=12)
        elif len(spots) <= 2 * _FEW_JOINTS or rank in (0, len(spots) - 1):
            yield Label(spot[None], network.nodes[node], size=12)
