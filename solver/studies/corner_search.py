"""The worst corners of one scenario's ranges, in about 2k + 3 runs for k inputs.

Each input is run at both its ends. Adding up those effects, point by point along the line,
predicts the corner that is worst for each criterion. Where the effects turn out not to add up, as
after column separation, the search climbs on from corner to corner, and near a limit it also tries
wave speeds between their ends. All those runs are the MOC's. The worst corners are then solved in
full, and only they are judged. So are any places within the ranges at which a pulsation meets a
mode.
"""

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..base import CaseError, Floats, Progress
from ..base.parallel import in_parallel
from ..case.corners import AS_ENTERED, Corner, InputAtEnd, at_corner
from ..case.model import Case
from ..case.uncertain_inputs import ENDS, UncertainInput
from ..case.validation import validate
from ..solving import Plan, solve
from ..verdict.result import Result
from .corner_samples import HIGHEST, CornerSample
from .resonant_corners import resonant_corners
from .scenario_outcome import Outcome

T = TypeVar("T")
TASK = "Ranges"

_NOTHING = 1e-6  # a change of a demand, in metres or as a share, that is only round-off
_NEAR_ENOUGH = 0.01  # of the spread at a point: a corner that comes so near its worst will do
_LEEWAY = 0.3  # of that spread: by so much more, a point may still turn out to govern
_ADDS_UP = 0.05  # of the spread: a prediction that comes so near is trusted
_WIDE_MISS = 0.25
_PEAKS = 3
_CORNERS_PER_AIM = 3
_CLIMBS = 4
_BETWEEN = 5  # wave speeds that are tried between the ends of their range
_HALVINGS = 2  # of the step between them, about the worst
_FAINT = 0.005  # of the surge: a lesser miss is within the accuracy of the method
_RIPPLE = 2  # misses of a prediction, by which a place between the ends may be worse still
_FEW = 4  # inputs, up to which every corner is run if any input is in doubt


class Thoroughness(NamedTuple):
    """How much work a scenario is given."""

    effort: float = 1.0
    """The fineness of the grids that screen the corners, as a share of the usual one."""
    has_both_engines: bool = True
    """Whether the construction too solves the worst corners."""
    spare_runs: int = 1000
    """The runs that may be spent on climbing."""


@dataclass(frozen=True, eq=False)
class ScenarioRanges:
    """What the ranges do to one design scenario."""

    name: str
    entered: Result = field(repr=False)
    inputs: list[UncertainInput]
    """Those that were varied."""
    samples: dict[Corner, CornerSample] = field(repr=False)
    """Every run that could be made, the case as entered first."""
    solved: dict[Corner, Outcome] = field(repr=False)
    """The worst corners, solved in full and judged, and those that could not be solved.

    No épure can be drawn from them.
    """
    thoroughness: Thoroughness
    is_cut_short: bool = False
    """Whether the effects do not add up, and the work ran out before the search had settled."""

    @property
    def runs(self) -> int:
        """The corners that were run, besides the case as entered."""
        return len({*self.samples, *self.solved}) - 1

    @property
    def results(self) -> dict[Corner, Result]:
        """The full results: as entered, and at the worst corners."""
        solved = {corner: own.result for corner, own in self.solved.items() if own.result}
        return {AS_ENTERED: self.entered, **solved}

    def alone(self, varied: UncertainInput) -> list[CornerSample | None]:
        """The runs with only this input at its low end, and at its high. One may have failed."""
        return [self.samples.get(Corner.of(varied, end)) for end in ENDS]


def search_corners(
    name: str,
    entered: Result,
    inputs: Sequence[UncertainInput],
    thoroughness: Thoroughness,
    progress: Progress,
) -> ScenarioRanges:
    search = _CornerSearch(name, entered, inputs, thoroughness, progress)
    search.screen(Corner((each,)) for ends in search.ends for each in ends)
    predicted = search.predicted_corners()
    search.screen(predicted)
    is_settled = search.climb(predicted)
    search.scan_wave_speeds()
    search.solve(search.worst_unsolved())
    search.solve(own for own in resonant_corners(entered, inputs) if own not in search.solved)
    found = search.samples, search.solved, thoroughness, not is_settled
    return ScenarioRanges(name, entered, [*inputs], *found)


def predict_corners(
    entered: Result, inputs: Sequence[UncertainInput], way: Thoroughness, progress: Progress
) -> list[Corner]:
    """The first step of the search alone: the worst corners, if the inputs' effects add up."""
    search = _CornerSearch("", entered, inputs, way, progress)
    search.screen(Corner((each,)) for ends in search.ends for each in ends)
    return list(dict.fromkeys(search.predicted_corners()))


class _CornerSearch:
    def __init__(
        self,
        name: str,
        entered: Result,
        inputs: Sequence[UncertainInput],
        thoroughness: Thoroughness,
        progress: Progress,
    ) -> None:
        self.name, self.entered, self.progress = name, entered, progress
        self.thoroughness = thoroughness
        self.ends = [[InputAtEnd(each, end) for end in each.ends_to_try] for each in inputs]
        self.solved: dict[Corner, Outcome] = {}
        self.samples: dict[Corner, CornerSample] = {}
        if thoroughness.effort == 1:
            self.samples[AS_ENTERED] = CornerSample.of(AS_ENTERED, entered, entered)
        else:
            self.samples[AS_ENTERED] = self._screened(AS_ENTERED, progress)

    @property
    def _base(self) -> CornerSample:
        return self.samples[AS_ENTERED]

    @property
    def _is_erratic(self) -> bool:
        return any(sample.is_erratic for sample in self.samples.values())

    def screen(self, corners: Iterable[Corner]) -> None:
        """Run the MOC at each new corner. One that it cannot run is left to the full solution."""

        def attempt(corner: Corner, progress: Progress) -> CornerSample | None:
            try:
                return self._screened(corner, progress)
            except CaseError:
                return None

        found = self._on_all_cores(attempt, self._untried(corners))
        self.samples |= {corner: sample for corner, sample in found.items() if sample}
        self.solve(corner for corner, sample in found.items() if not sample)

    def solve(self, corners: Iterable[Corner]) -> None:
        for corner, outcome in self._on_all_cores(self._outcome, [*corners]).items():
            self.solved[corner] = outcome
            if outcome.result and not outcome.result.stopped and corner not in self.samples:
                self.samples[corner] = CornerSample.of(corner, outcome.result, self.entered)

    def predicted_corners(self) -> list[Corner]:
        """As few corners as hold the worst of every aim, wherever that may come to govern."""
        chosen: list[Corner] = []
        for aim, base in self._base.demands.items():
            effects = [self._effects(aim, ends) for ends in self.ends]
            spread = sum(np.max([0 * base, *own.values()], axis=0) for own in effects)
            worst = base + spread
            may_govern = (worst + _LEEWAY * spread >= worst.max()) & (spread > _NOTHING)
            for _ in range(_CORNERS_PER_AIM):
                held = np.max([base, *(self._predicted(aim, c) for c in chosen)], axis=0)
                if not (is_open := may_govern & (worst - held > _NEAR_ENOUGH * spread)).any():
                    break
                point = int(np.where(is_open, worst, -np.inf).argmax())
                picks = (_worst_end(own, point) for own in effects)
                chosen.append(Corner(tuple(filter(None, picks))))
        return chosen

    def climb(self, predicted: list[Corner]) -> bool:
        """Run the corners that may be worse still, until there are none. False if cut short."""
        most_runs, reached = len(self.samples) + self.thoroughness.spare_runs, [*predicted]
        for _ in range(_CLIMBS):
            reached = [c for c in self.samples if self._is_erratic or c in reached]
            ahead = [c for aim in self._base.demands for c in self._in_doubt(aim, reached)]
            new, room = self._untried(ahead), max(most_runs - len(self.samples), 0)
            self.screen(new[:room])
            if len(new) > room:
                return False
            reached += ahead
        return True

    def scan_wave_speeds(self) -> None:
        """Run the worst corner at other wave speeds, where a ripple could hide a failure.

        Whether a ripple's crest meets that of the slow swing turns with the wave speed, so the
        worst need not lie at an end. The ripple blurs the other inputs' effects, so they are tried
        again.
        """
        speeds = [e[0].input for e in self.ends if e[0].input.numbers[0].field == "wave_speed"]
        if not speeds or self._is_erratic or self.thoroughness.spare_runs < 2 * _BETWEEN:
            return
        others = [end for ends in self.ends if ends[0].input not in speeds for end in ends]
        for aim in filter(self._may_hide_a_failure, self._base.demands):
            top, step = self._worst(aim, self.samples), 1 / (_BETWEEN + 1)
            shares = [step * count for count in range(1, _BETWEEN + 1)]
            for _ in range(_HALVINGS + 1):
                tuned = {
                    self._moved(top, *(InputAtEnd.across(own, share) for own in speeds)): share
                    for share in shares
                }
                if not (worst := self._worst_of_these(aim, tuned)):
                    break
                top, step = worst, step / 2
                shares = [tuned[top] + step * side for side in (-1, 0, 1)]
            self.screen(self._moved(top, end) for end in others)

    def _worst_of_these(self, aim: str, corners: Collection[Corner]) -> Corner | None:
        """Run them first. None if no run can be made."""
        self.screen(corners)
        return self._worst(aim, corners) if self.samples.keys() & corners else None

    def _may_hide_a_failure(self, aim: str) -> bool:
        """Whether a limit is kept by so little that the predictions' misses could pass it."""
        if aim.removesuffix(" reserve") not in self._base.limited_aims:
            return False
        worst = {corner: sample.worst(aim) for corner, sample in self.samples.items()}
        miss = max(abs(own - self._predicted(aim, c).max()) for c, own in worst.items())
        least = max(_ADDS_UP * np.ptp([*worst.values()]), _FAINT * self.entered.leading.surge)
        is_wide = miss > least + _NOTHING
        return bool(is_wide and -_RIPPLE * miss < max(worst.values()) <= 0)

    def _moved(self, corner: Corner, *moved: InputAtEnd) -> Corner:
        levels = {own.input: own for own in (*corner.ends, *moved)}
        return Corner(tuple(levels[e[0].input] for e in self.ends if e[0].input in levels))

    def worst_unsolved(self) -> Iterator[Corner]:
        """The worst corner for each aim, and any that fails a criterion which those do not.

        After a collapse the peak differs from grid to grid, so the runners-up are solved too.
        """
        judged = [self.samples[c] for c in (AS_ENTERED, *self.solved) if c in self.samples]
        for aim in self._base.demands:
            worst = self.samples[self._worst(aim, self.samples)]
            if worst.worst(aim) > max(sample.worst(aim) for sample in judged) + _NOTHING:
                judged.append(worst)
                yield worst.corner
        erratic = (sample for sample in self.samples.values() if sample.is_erratic)
        peaks = sorted(erratic, key=lambda sample: sample.worst(HIGHEST), reverse=True)
        peaks = peaks[:_PEAKS] if self.thoroughness.spare_runs >= 5 * _PEAKS else []
        for sample in self.samples.values():
            fails_anew = sample.failures - {name for each in judged for name in each.failures}
            if sample not in judged and (fails_anew or sample in peaks):
                judged.append(sample)
                yield sample.corner

    def _worst(self, aim: str, among: Iterable[Corner]) -> Corner:
        made = (corner for corner in among if corner in self.samples)
        return max(made, key=lambda corner: self.samples[corner].worst(aim))

    def _in_doubt(self, aim: str, reached: list[Corner]) -> Iterable[Corner]:
        """The corners that may be worse for an aim than the worst of those `reached`.

        An input may be worse at its other end if its effect is of the size by which the predictions
        missed. Any input may be once columns collide, or if a wide miss could hide a failure.
        """
        worst = [sample.worst(aim) for sample in self.samples.values()]
        if not reached or (spread := max(worst) - min(worst)) <= _NOTHING:
            return ()
        top, foreseen = self._worst(aim, reached), partial(self._predicted, aim)
        favourite = max(reached, key=lambda corner: foreseen(corner).max())
        miss = max(abs(self.samples[c].worst(aim) - foreseen(c).max()) for c in (top, favourite))
        could_fail = aim in self._base.limited_aims and -miss < max(worst) <= 0
        if self._is_erratic or (could_fail and miss > _WIDE_MISS * spread):
            every = map(Corner, itertools.product(*self.ends)) if len(self.ends) <= _FEW else ()
            return self._untried(every) or self._neighbours(top, range(len(self.ends)))
        if miss < _ADDS_UP * spread:
            return ()
        point = int(foreseen(top).argmax())
        effects = ([own[point] for own in self._effects(aim, ends).values()] for ends in self.ends)
        swings = enumerate(np.ptp([0, *own]) for own in effects)
        return self._neighbours(top, [i for i, swing in swings if miss / 10 < swing < 2 * miss])

    def _neighbours(self, corner: Corner, moved: Iterable[int]) -> Iterator[Corner]:
        """The corners in which one of some inputs is at another end."""
        present = [next((e for e in ends if e in corner.ends), None) for ends in self.ends]
        for index in moved:
            for other in self.ends[index]:
                yield Corner(tuple(filter(None, (*present[:index], other, *present[index + 1 :]))))

    def _untried(self, corners: Iterable[Corner]) -> list[Corner]:
        return [c for c in dict.fromkeys(corners) if c not in self.samples and c not in self.solved]

    def _effects(self, aim: str, ends: Iterable[InputAtEnd]) -> dict[InputAtEnd, Floats]:
        """What each end, by itself, adds to a demand."""
        base = self._base.demands[aim]
        samples = ((end, self.samples.get(Corner((end,)))) for end in ends)
        found = ((end, own.demands[aim]) for end, own in samples if own and aim in own.demands)
        return {end: own - base for end, own in found if own.shape == base.shape}

    def _predicted(self, aim: str, corner: Corner) -> Floats:
        return sum(self._effects(aim, corner.ends).values(), self._base.demands[aim])

    def _screened(self, corner: Corner, progress: Progress) -> CornerSample:
        """A line is followed to its last state if that, or its ringing, bears on a criterion."""
        entered, effort = self.entered, self.thoroughness.effort
        case = at_corner(entered.case, corner)
        is_followed = entered.duration_check and entered.duration_check.bears_on_a_criterion
        plan = replace(Plan.moc(), effort=effort, near=entered.steady, duration=entered.duration)
        result = solve(
            case, replace(plan, look_ahead="always" if is_followed else "never"), progress
        )
        if result.stopped and corner:
            raise CaseError(result.stopped)
        return CornerSample.of(corner, result, entered)

    def _outcome(self, corner: Corner, progress: Progress) -> Outcome:
        try:
            result = self._solved(at_corner(self.entered.case, corner), progress)
        except CaseError as error:
            return Outcome(self.name, True, None, error.message, self.entered.case.wording)
        return Outcome(self.name, True, result.without_epure())

    def _solved(self, case: Case, progress: Progress) -> Result:
        """A duration that suits the case as entered is left open for a corner that needs more."""
        plan = Plan.full(None if self.thoroughness.has_both_engines else "moc")
        result = solve(case, plan, progress)
        if case.run.duration and _is_too_short(result) and not _is_too_short(self.entered):
            return solve(validate(case.draft.set(("run", "duration"), None)), plan, progress)
        return result

    def _on_all_cores(
        self, job: Callable[[Corner, Progress], T], corners: list[Corner]
    ) -> dict[Corner, T]:
        done, expected = len(self.samples), 2 * len(self.ends) + 6

        def share_done(finished: int) -> float:
            return (done + finished) / max(expected, done + len(corners) + 2)

        jobs = [partial(job, corner) for corner in corners]
        found = in_parallel(jobs, self.progress, TASK, share_done) if jobs else []
        return dict(zip(corners, found, strict=True))


def _worst_end(effects: dict[InputAtEnd, Floats], point: int) -> InputAtEnd | None:
    """The end of one input that is worst at a point. None if the value as entered is."""
    end = max(effects, key=lambda end: effects[end][point], default=None)
    return end if end and effects[end][point] > _NOTHING else None


def _is_too_short(result: Result) -> bool:
    return any(finding.code == "too_short" for finding in result.findings)
