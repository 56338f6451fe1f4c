"""The forces that the water puts on bends and legs, from the momentum equation.

A bend that turns by θ takes 2A (p + ρV²) sin(θ/2), for the bore's area A and the gauge pressure p.
A straight leg, with its two bends, takes -ρ d/dt ∫Q dx. That is ρgA (H₂ - H₁ + the head lost
between them), and is nil in steady flow.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.ndimage import grey_opening

from ..base import Floats, Progress
from ..moc import Simulation
from ..results.peak_range import AFTER_A_CAVITY, AFTER_A_ZONE, low_end
from ..results.runs import Runs
from .records import BendLoad, Forces, LegLoad, PipeLoad
from .replay import WatchedPipe, replay
from .straight_legs import LegPart, PlaceInPipe, StraightLeg, leg_layout

_SHORT = 4  # reaches, over which the grid may smear a front. A shorter leg may not hold all of it
_SHARP = 6  # time steps. A front that passes in fewer may be steeper than the grid can show
_UNRESOLVED = 0.25  # the share of the force around a short leg that such fronts may have
_SAME_PEAK, _WIDE_RANGE = 1.01, 2  # the top of a peak's range over its foot
_MOST_HEADS = 20_000_000  # that one replay notes
_MOST_ROWS, _MOST_VALUES = 200_000, 4_000_000  # of the histories that are kept

Load = TypeVar("Load", bound=PipeLoad)


class _Replayed(NamedTuple):
    """One replay, with what is needed to read it."""

    runs: Runs
    run: Simulation
    pipes: Mapping[int, WatchedPipe]
    bucket: int
    """How many steps of a history are kept as their two extremes."""


def forces_of(runs: Runs, progress: Progress) -> Forces:
    """Replay each of the MOC's runs. The peaks are the worst of all, as the pressures are."""
    assert runs.moc
    case, main, layout = runs.case, runs.moc, leg_layout(runs.case)
    loaded = [*enumerate(layout.places), *layout.legs]
    rows = min(_MOST_ROWS, _MOST_VALUES // len(loaded))
    bucket = 1 if main.grid.steps < rows else 2 * math.ceil(main.grid.steps / rows)
    grids = [main, *runs.other_grids, *filter(None, [runs.close_up])]
    found = []
    for number, run in enumerate(grids):

        def report(stage: str, fraction: float, number: int = number) -> None:
            progress(stage, (number + fraction) / len(grids))

        found.append(list(_loads(runs, run, loaded, bucket, report)))
    each, count = list(zip(*found, strict=True)), len(layout.places)
    bends = [_worst_thrust(runs, at, own) for at, own in zip(layout.places, each, strict=False)]
    legs = [_worst_on_leg(runs, own) for own in each[count:]]
    times = np.arange(len(bends[0].history)) * max(bucket / 2, 1) * main.grid.time_step
    undecided = [[case.bends[number].name for number in group] for group in layout.undecided]
    reach = max(case.pipes[pipe].length / main.grid.delays[pipe] for pipe, _ in layout.places)
    return Forces(times, bends, legs, undecided, float(reach), not runs.stopped)


def _loads(
    runs: Runs,
    run: Simulation,
    loaded: Sequence[tuple[int, PlaceInPipe] | StraightLeg],
    bucket: int,
    progress: Progress,
) -> Iterator[BendLoad | LegLoad]:
    """A very long run with many bends is replayed for some of them at a time."""
    points, batch = defaultdict[int, set[int]](set), []
    for count, item in enumerate(loaded, 1):
        batch.append(item)
        if isinstance(item, StraightLeg):
            for part in item.parts:
                points[part.pipe] |= _points_of(part, int(run.grid.delays[part.pipe]))
        else:
            points[item[1].pipe].add(_nearest(item[1], run))
        if count == len(loaded) or sum(map(len, points.values())) * run.grid.steps > _MOST_HEADS:
            watched = {pipe: sorted(own) for pipe, own in points.items()}
            seen = _Replayed(runs, run, replay(runs.steady, run, watched, progress), bucket)
            for own in batch:
                yield _on_leg(seen, own) if isinstance(own, StraightLeg) else _thrust(seen, *own)
            points, batch = defaultdict(set), []


def _nearest(place: PlaceInPipe, run: Simulation) -> int:
    return round(place.share * int(run.grid.delays[place.pipe]))


def _thrust(seen: _Replayed, number: int, place: PlaceInPipe) -> BendLoad:
    """The surge is that of the nearest grid point, since interpolation would blunt a spike."""
    runs, run, (pipe, share) = seen.runs, seen.run, place
    case, steady, watched, point = runs.case, runs.steady, seen.pipes[pipe], _nearest(place, run)
    elevation = steady.network.centrelines[pipe].at(np.array(share))
    here, there = steady.grade_line(pipe, np.array((share, point / run.grid.delays[pipe])))
    pressures = watched.pressure_head(point, float(elevation + there - here))
    if run.cavities is not None:
        pressures = pressures.clip(min=case.vapour_head)
    flows = watched.at_every_step(watched.flows[:, point])
    pressures[0] = steady.heads_in(pipe, np.array([share]))[0] - elevation
    thrusts = _thrust_of(runs, number, pipe, pressures, flows)
    peak = _first_peak(thrusts)
    return BendLoad(
        bend=case.bends[number],
        steady=thrusts.item(0),
        peak=float(thrusts.max()),
        least_peak=float(thrusts.max()),
        time=peak * run.grid.time_step,
        lowest=float(thrusts.min()),
        history=_thinned(thrusts, seen.bucket),
    )


def _thrust_of(runs: Runs, number: int, pipe: int, heads: Floats, flows: Floats) -> Floats:
    case, area = runs.case, runs.case.pipes[pipe].area
    pressures = case.weight * heads + case.fluid.density * (flows / area) ** 2
    return 2 * area * math.sin(case.bends[number].angle / 2) * pressures + 0.0


def _around(part: LegPart, reaches: int) -> tuple[int, int]:
    """The grid points at the ends of the few reaches that lie nearest a short part."""
    low = min(
        max(round(((part.start + part.end) * reaches - _SHORT) / 2), 0), max(reaches - _SHORT, 0)
    )
    return low, min(low + _SHORT, reaches)


def _points_of(part: LegPart, reaches: int) -> set[int]:
    ends = part.start * reaches, part.end * reaches
    beside = {rounded(end) for end in ends for rounded in (math.floor, math.ceil)}
    return beside | set(_around(part, reaches) if abs(ends[1] - ends[0]) < _SHORT else ())


def _on_leg(seen: _Replayed, leg: StraightLeg) -> LegLoad:
    """A short leg takes its share of a front that the grid resolves, and all of a sharper one."""
    case, grid = seen.runs.case, seen.run.grid
    least, around, sharp, bound = np.sum([_on_part(seen, part) for part in leg.parts], axis=0)
    rounding = seen.runs.tie * case.weight * case.pipes[leg.parts[0].pipe].area
    is_sharp = abs(sharp).max() > max(_UNRESOLVED * abs(around).max(), rounding)
    is_resolved = not (is_sharp and abs(bound).max() > _SAME_PEAK * abs(least).max())
    forces = least if is_resolved else np.where(abs(bound) > abs(least), bound, least)
    forces, least = (np.where(abs(own) < 1e-3 * rounding, 0.0, own) for own in (forces, least))
    peak, ends = _first_peak(np.abs(forces)), (case.bends[leg.first], case.bends[leg.second])
    return LegLoad(
        first=ends[0],
        second=ends[1],
        length=sum(abs(part.end - part.start) * case.pipes[part.pipe].length for part in leg.parts),
        peak=float(np.abs(forces).max()),
        least_peak=float(np.abs(least).max()),
        time=peak * grid.time_step,
        towards=ends[int(forces[peak] >= 0)],
        is_resolved=is_resolved,
        history=_thinned(forces, seen.bucket),
    )


def _on_part(seen: _Replayed, part: LegPart) -> Floats:
    """Rows of the force on a part, that on the reaches around it, their sharp fronts, and a bound.

    A long part holds any front whole, so its own force is all that counts.
    """
    reaches = int(seen.run.grid.delays[part.pipe])
    start, end = part.start * reaches, part.end * reaches
    own = _between(seen, part.pipe, start, end)
    if abs(end - start) >= _SHORT:
        return np.array((own, own, 0 * own, own))
    low, high = _around(part, reaches)
    around = _between(seen, part.pipe, low, high) * math.copysign(1, end - start)
    pushing, pulling = (grey_opening((sign * around).clip(min=0), _SHARP) for sign in (1, -1))
    lasting, share = pushing - pulling, abs(end - start) / (high - low)
    return np.array((own, around, around - lasting, around - (1 - share) * lasting))


def _between(seen: _Replayed, pipe: int, start: float, end: float) -> Floats:
    """The force on a length of pipe, towards its `end`. Its two ends count in reaches."""
    case, watched = seen.runs.case, seen.pipes[pipe]

    def head_at(place: float) -> Floats:
        before, after = (watched.driving_head(to(place)) for to in (math.floor, math.ceil))
        return before + place % 1 * (after - before)

    return case.weight * case.pipes[pipe].area * (head_at(end) - head_at(start))


def _first_peak(values: Floats) -> int:
    """The first step with the greatest value, but for rounding."""
    return int((values >= values.max() - 1e-9 * np.abs(values).max()).argmax())


def _thinned(values: Floats, bucket: int) -> Floats:
    """The first value, and then the two extremes of each `bucket` of steps, in their order."""
    if bucket == 1:
        return values
    rows = np.pad(values[1:], (0, -(len(values) - 1) % bucket), "edge").reshape(-1, bucket)
    kept = np.sort(np.column_stack((rows.argmin(axis=1), rows.argmax(axis=1))))
    return np.append(values[0], np.take_along_axis(rows, kept, axis=1))


def _worst(runs: Runs, loads: Sequence[Load]) -> Load:
    """The greatest peak on any grid, with the history of the main one.

    After a collapse, the range reaches down to the least of the whole runs.
    """
    worst = replace(max(loads, key=lambda load: load.peak), history=loads[0].history)
    if runs.erratic_from is None or worst.time < runs.erratic_from:
        return worst
    peaks = [load.least_peak for load in loads[: 1 + len(runs.other_grids)]]
    surge = float(np.abs(worst.history - worst.history[0]).max())
    return replace(worst, least_peak=max(low_end(peaks, surge), worst.history.item(0)))


def _worst_thrust(runs: Runs, place: PlaceInPipe, loads: Sequence[BendLoad]) -> BendLoad:
    """After a collapse, no thrust is below that of the top of the pressure's own range."""
    worst = replace(_worst(runs, loads), lowest=min(load.lowest for load in loads))
    if runs.collapse is None:
        return worst
    envelope, number = runs.envelopes[place.pipe], runs.case.bends.index(worst.bend)
    pressure = np.interp([place.share], envelope.places, envelope.highest - envelope.elevations)
    top = _thrust_of(runs, number, place.pipe, pressure, np.zeros(1)).item()
    time = envelope.high_times.item(np.abs(envelope.places - place.share).argmin())
    is_higher = top > worst.peak and time >= (runs.erratic_from or 0)
    return replace(worst, peak=top, time=time) if is_higher else worst


def _worst_on_leg(runs: Runs, loads: Sequence[LegLoad]) -> LegLoad:
    """A peak after a collapse has the same allowance as a pressure has."""
    worst = _worst(runs, loads)
    grids_agree = worst.peak <= _WIDE_RANGE * worst.least_peak
    worst = replace(worst, is_resolved=worst.is_resolved and loads[0].is_resolved and grids_agree)
    if not runs.moc or not runs.moc.parts or worst.time < (runs.collapse or math.inf):
        return worst
    allowance = AFTER_A_ZONE if runs.moc.zone_closure < math.inf else AFTER_A_CAVITY
    return replace(worst, peak=worst.peak * (1 + allowance))
