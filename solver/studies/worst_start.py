"""The starting opening from which a valve, moving at its given rate, makes the greatest surge."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ..base import CaseError, Measure, Message, ShownInNotebooks
from ..base.progress import Progress, as_part_of, silent
from ..case.validation import validate
from ..results.envelope import envelopes
from ..solving import Plan, solve
from ..verdict.result import Result
from .valve_manoeuvres import Manoeuvres, Peak

_SUMMITS = 3  # of the curve, that are looked at more closely
_HALVINGS = 6


class Solved(NamedTuple):
    """One manoeuvre, solved by both engines."""

    peak: Peak
    result: Result


@dataclass(frozen=True, eq=False)
class Worst(ShownInNotebooks):
    manoeuvres: Manoeuvres
    curve: list[Peak]
    """The peak from each starting opening, in rising order of that."""
    by_pressure: Solved
    by_head: Solved
    """The worst start by head. On a line that is not level, it may not be that by pressure."""
    failures: dict[float, Message]
    """The openings from which there is no complete run, and why."""

    @property
    def peak(self) -> Peak:
        return self.by_pressure.peak

    @property
    def result(self) -> Result:
        return self.by_pressure.result

    @property
    def cautions(self) -> list[Message]:
        """The warnings about the search itself."""
        if not self.failures:
            return []
        (first, cause), count = next(iter(self.failures.items())), len(self.failures)
        opening = Measure(first, digits=6)
        return [Message("worst.starts_left_out", count=count, opening=opening, cause=cause)]

    @property
    def warnings(self) -> list[Message]:
        return [*self.cautions, *(finding.message for finding in self.result.findings)]

    def to_dict(self) -> dict[str, object]:
        manoeuvres, (peak, result) = self.manoeuvres, self.by_head
        stroke, check, spot = manoeuvres.stroke, result.agreement, peak.spot
        assert check
        assert result.moc
        head = "max_head" if stroke.closes else "min_head"
        by_moc = manoeuvres.peak(peak.opening, envelopes(result.case, [result.moc]), result.steady)
        nearest = spot.node
        if spot.pipe and not nearest:
            index, place = result.case.locate(spot.pipe, spot.chainage)
            pipe = result.case.pipes[index]
            nearest = pipe.end if place > 0.5 else pipe.start
        return {
            "opening": peak.opening,
            head: peak.head,
            "surge": peak.surge,
            **spot._asdict(),
            "node": nearest,
            "schedule": stroke.rest_from(peak.opening).written(),
            "stroke_time": stroke.duration,
            "duration": result.duration,
            "moc": {head: by_moc.head},
            "cross_check": check.to_dict(),
            "curve": [[point.opening, point.head] for point in self.curve],
            "pressure_opening": self.peak.opening,
            **self.result.answer(),
            "warnings": [*map(result.case.wording.say, self.warnings)],
        }


def find_worst(manoeuvres: Manoeuvres, progress: Progress = silent) -> Worst:
    """Try every start by the construction, close in on the summits, and check by the MOC."""
    peaks: dict[float, Peak] = {}
    failures: dict[float, Message] = {}
    starts, closes = manoeuvres.starts(), manoeuvres.stroke.closes
    expected = len(starts) + 2 * _SUMMITS * _HALVINGS
    task = "Worst closure" if closes else "Worst opening"
    report = as_part_of(progress, task, lambda: min((len(peaks) + len(failures)) / expected, 0.99))
    stations = None  # later runs have friction at every station that the first recorded

    def severity(measure: Callable[[Peak], tuple[float, ...]], opening: float) -> float:
        nonlocal stations
        if opening not in peaks and opening not in failures:
            try:
                case = validate(manoeuvres.draft(opening))
                result = solve(case, Plan.construction(stations), report)
                if result.stopped:
                    raise CaseError(result.stopped)
                recorded = tuple(len(extent.places) for extent in result.leading.extents)
                stations = stations or recorded
                peaks[opening] = manoeuvres.peak(opening, result.line_envelopes, result.steady)
            except CaseError as error:
                failures[opening] = error.message
        return measure(peaks[opening])[0] if opening in peaks else -math.inf

    for opening in starts[::-1] if closes else starts:
        severity(manoeuvres.by_head, opening)
    if not peaks:
        raise CaseError(next(iter(failures.values())))
    measures = manoeuvres.by_pressure, manoeuvres.by_head
    for measure in measures:
        _climb_summits(partial(severity, measure), starts)

    openings, results = [max(peaks.values(), key=measure).opening for measure in measures], {}
    for opening in set(openings):
        result = results[opening] = solve(validate(manoeuvres.draft(opening)), Plan.full(), report)
        peaks[opening] = manoeuvres.peak(opening, result.line_envelopes, result.steady)
    by_pressure, by_head = (Solved(peaks[opening], results[opening]) for opening in openings)
    failures.pop(manoeuvres.stroke.rows[-1][1], None)  # from there it does not move
    curve = [peaks[opening] for opening in sorted(peaks)]
    return Worst(manoeuvres, curve, by_pressure, by_head, failures)


def _climb_summits(height: Callable[[float], float], starts: list[float]) -> None:
    """Halve a bracket about each highest point, which may be a kink or one of its ends."""
    heights = [-math.inf, *map(height, starts), -math.inf]
    summits = [i for i in range(len(starts)) if heights[i] < heights[i + 1] >= heights[i + 2]]
    for index in sorted(summits, key=lambda i: -heights[i + 1])[:_SUMMITS]:
        low, best, high = (starts[min(max(index + n, 0), len(starts) - 1)] for n in (-1, 0, 1))
        for _ in range(_HALVINGS):
            left, right = round((low + best) / 2, 6), round((best + high) / 2, 6)
            brackets = (left, best, right), (low, left, best), (best, right, high)
            low, best, high = max(brackets, key=lambda bracket: height(bracket[1]))
