"""The starting opening from which a valve, moving at its given rate, makes the greatest surge."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..base.errors import CaseError
from ..base.progress import Progress, as_part_of, silent
from ..case.validation import validate
from ..network.history import History
from ..results.result import Result, at_rest, run_engines, with_construction
from .manoeuvres import Manoeuvres, Peak

_SUMMITS = 3  # of the curve, that are looked at more closely
_HALVINGS = 6


@dataclass(frozen=True, eq=False)
class Worst:
    manoeuvres: Manoeuvres
    curve: list[Peak]
    """By rising opening."""
    peak: Peak
    result: Result
    """The worst manoeuvre, solved by both engines."""
    failures: dict[float, str]
    """The openings from which there is no complete run, and why."""

    @property
    def warnings(self) -> list[str]:
        if not self.failures:
            return self.result.warnings
        opening, reason = next(iter(self.failures.items()))
        left_out = (
            f"The curve leaves out {len(self.failures)} of the starts tried, so a worse one may "
            f"be missed. From an opening of {opening:g}: {reason}"
        )
        return [left_out, *self.result.warnings]

    def to_dict(self) -> dict[str, object]:
        stroke, peak, check = self.manoeuvres.stroke, self.peak, self.result.cross_check
        assert check
        assert self.result.moc
        head = "max_head" if stroke.closes else "min_head"
        return {
            "opening": peak.opening,
            head: peak.head,
            "surge": peak.surge,
            "node": peak.node,
            "time": peak.time,
            "schedule": stroke.rest_from(peak.opening).written(),
            "stroke_time": stroke.duration,
            "duration": self.result.case.run.duration,
            "moc": {head: self.manoeuvres.peak(peak.opening, self.result.moc).head},
            "cross_check": check.to_dict(),
            "curve": [[point.opening, point.head] for point in self.curve],
            "warnings": self.warnings,
        }


def find_worst(manoeuvres: Manoeuvres, progress: Progress = silent) -> Worst:
    """Try every start by the construction, close in on the summits, and check by the MOC."""
    starts = manoeuvres.starts()
    trials = _Trials(manoeuvres, len(starts) + 2 * _SUMMITS * _HALVINGS, progress)
    for opening in starts[::-1] if manoeuvres.stroke.closes else starts:
        trials.severity(opening)
    if not trials.peaks:
        raise CaseError(next(iter(trials.failures.values())))

    heights = [-math.inf, *map(trials.severity, starts), -math.inf]
    summits = [i for i in range(len(starts)) if heights[i] < heights[i + 1] >= heights[i + 2]]
    for index in sorted(summits, key=lambda i: -heights[i + 1])[:_SUMMITS]:
        low, high = starts[max(index - 1, 0)], starts[min(index + 1, len(starts) - 1)]
        _climb(trials.severity, low, starts[index], high)

    curve = sorted(trials.peaks.values())
    opening = max(curve, key=lambda peak: (manoeuvres.severity(peak), abs(peak.surge))).opening
    result = run_engines(validate(manoeuvres.draft(opening)), progress=trials.report)
    assert result.construction
    peak = manoeuvres.peak(opening, result.construction)
    trials.failures.pop(manoeuvres.stroke.rows[-1][1], None)  # from there it does not move
    return Worst(manoeuvres, curve, peak, result, trials.failures)


class _Trials:
    """Runs that are each made once, with the friction stations of the first."""

    def __init__(self, manoeuvres: Manoeuvres, expected: int, progress: Progress) -> None:
        self.peaks: dict[float, Peak] = {}
        self.failures: dict[float, str] = {}
        self._manoeuvres = manoeuvres
        task = "Worst closure" if manoeuvres.stroke.closes else "Worst opening"
        self.report = as_part_of(
            progress, task, lambda: (len(self.peaks) + len(self.failures)) / (expected + 1)
        )
        self._stations: tuple[int, ...] | None = None

    def severity(self, opening: float) -> float:
        if opening not in self.peaks and opening not in self.failures:
            try:
                self.peaks[opening] = self._manoeuvres.peak(opening, self._run(opening))
            except CaseError as error:
                self.failures[opening] = str(error)
        peak = self.peaks.get(opening)
        return self._manoeuvres.severity(peak) if peak else -math.inf

    def _run(self, opening: float) -> History:
        resting = at_rest(validate(self._manoeuvres.draft(opening)))
        run = with_construction(resting, self.report, self._stations).construction
        assert run
        if run.stopped:
            raise CaseError(run.stopped)
        self._stations = run.stations
        return run


def _climb(height: Callable[[float], float], low: float, best: float, high: float) -> None:
    """Halve a bracket about its highest point, which may be a kink or one of its ends."""
    for _ in range(_HALVINGS):
        left, right = round((low + best) / 2, 6), round((best + high) / 2, 6)
        brackets = (left, best, right), (low, left, best), (best, right, high)
        low, best, high = max(brackets, key=lambda bracket: height(bracket[1]))
