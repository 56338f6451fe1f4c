"""The least value of a parameter that keeps a whole line within its limits."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ..base.errors import CaseError
from ..base.messages import Measure, Message, Role
from ..base.notebook import ShownInNotebooks
from ..base.progress import Progress, as_part_of, silent
from ..base.units import rounded
from ..base.wording import Wording
from ..case.draft import Draft
from ..case.parameters import Parameter
from ..case.scenarios import design_names, in_scenario, pruned
from ..case.validation import validate
from ..devices.parts import Sizable
from ..schema.fields import Head
from ..schema.scenario import BASE
from ..solving import Plan, solve, steady_state
from ..verdict.result import Result
from .bounds import Bounds, Reach
from .design import sized_device
from .outcome import Outcome
from .scenarios import Study, records_of, solve_scenarios
from .shim import both
from .span import WIDE, Span
from .trials import TASK, Trial, Trials, in_its_scenario, judged, try_draft
from .whole_design import WholeDesign

_PER_DECADE, _LEAST_STEPS = 6, 24  # of the first scan
_WIDENINGS = 2
_DIPS, _HALVINGS = 3, 6  # dips of the curve that are looked into, and how closely
_AIMED_ROUNDS = 3  # that interpolate for the edge between failing and passing
_ROUNDS, _SECTIONS = 8, 4  # that then cut the edge into equal sections
_NEIGHBOURHOOD = 3  # the factor to each side of the answer within which the curve is filled in
_AS_GOOD = 1.002  # times the least excess over the limits
_EXPECTED_TRIALS = 60
_GROWTHS = 0.001, 0.002, 0.004, 0.008, 0.02, 0.05  # of an answer that the other engine fails


@dataclass(frozen=True, eq=False)
class Sizing(ShownInNotebooks):
    span: Span
    bounds: Bounds
    curve: list[Trial]
    """Every trial, by rising value."""
    has_converged: bool = True
    """Whether the search closed in on the least value that passes, to its four digits."""
    result: Result | None = None
    """The `best` trial in the scenario that governs, solved by both engines if it can be."""
    study: Study | None = None
    """The `best` trial in every design scenario."""
    failure: Message | None = None
    """Why both engines could not solve it."""
    is_needed: bool = True
    """False if the line keeps to the bounds without the protection that is being sized."""
    total_volume: float | None = None
    """The volume (m³) of the vessel to buy."""

    @property
    def parameter(self) -> Parameter:
        return self.span.parameter

    @property
    def results(self) -> list[Result]:
        """The best trial's result in each design scenario, the base first."""
        return [*self.study.results.values()] if self.study else [*filter(None, [self.result])]

    @cached_property
    def design(self) -> WholeDesign | None:
        """The verdict, the extremes and the margins of the best trial, over all its scenarios."""
        if self.study:
            return self.study.design
        return self.result and WholeDesign([Outcome(BASE, True, self.result)])

    @cached_property
    def answer(self) -> Trial | None:
        """The least value that passes."""
        return next((trial for trial in self.curve if trial.passes), None)

    @cached_property
    def best(self) -> Trial | None:
        """The answer, or else the complete run that comes nearest. Of equals, the smallest."""
        complete = [trial for trial in self.curve if trial.reach]
        if self.answer or not complete:
            return self.answer
        sound = [trial for trial in complete if not trial.fault] or complete
        least = max(min(trial.excess for trial in sound), 0)
        return next(trial for trial in sound if trial.excess <= _AS_GOOD * least)

    @property
    def smallest_will_do(self) -> bool:
        return self.curve[0].passes

    @property
    def just_below(self) -> Trial | None:
        """The greatest value under the answer, which fails."""
        return next((low for low, high in pairwise(self.curve) if high is self.answer), None)

    @property
    def failing_again(self) -> list[Trial]:
        least = self.answer.value if self.answer else math.inf
        return [trial for trial in self.curve if trial.value > least and not trial.passes]

    @property
    def reason(self) -> Message | None:  # SHIM
        return both(self._reason)

    @property
    def _reason(self) -> Message | None:
        """Why no value will do."""
        best = self.best
        if self.answer:
            return None
        if not best or not best.steady_excesses:
            return Message("sizing.no_complete_run", fault=self.curve[len(self.curve) // 2].fault)
        over, under = best.steady_excesses
        if max(over, under) > 0:
            return Message("sizing.steady_too_high" if over > 0 else "sizing.steady_too_low")
        if best.fault:
            return Message("sizing.always_a_fault", fault=best.fault)
        if held := [t for t in self.curve if max(t.excesses) <= 0 < t.excess]:
            nearest = min(held, key=lambda trial: trial.excess)
            assert nearest.other
            value, other = self.measure(nearest.value), nearest.other
            if other.name == "overspeed":
                return Message("sizing.overspeeds", value=value)
            return Message("sizing.other_criterion", value=value, criterion=other.title)
        if any(trial.excess <= 0 for trial in self.curve):
            return Message("sizing.spills")
        if best is self.curve[-1] and _improves(self.curve[-2], best):
            return Message("sizing.still_improving")
        return Message("sizing.out_of_reach")

    @cached_property
    def warnings(self) -> list[Message]:
        found = self.design.distinct_findings if self.design else []
        return [*map(both, self.cautions()), *(both(own.finding) for own in found)]

    def measure(self, value: float) -> Measure:
        """A value of the parameter, to be shown in the unit in which the case writes it."""
        quantity, unit, site = self.parameter.quantity, self.parameter.unit, self.parameter.site
        if isinstance(quantity, Head):  # a level that is written as a pressure counts from its node
            return Measure(value - quantity.conversion(unit, site)[1], Role.HEAD, 5, unit)
        return Measure(value, quantity.dimension, 5, unit)

    def text(self, value: float) -> str:  # SHIM
        return self.parameter.case.wording.say(self.measure(value))

    def to_dict(self) -> dict[str, object]:
        """What `bergeron size --json` prints."""
        wording = self.parameter.case.wording
        worst = self.design and self.design.least_agreed
        check = worst and worst.result.cross_check
        no_design = "verdict", "extremes", "findings"
        return {
            "parameter": self.parameter.key,
            "value": self.answer and self.answer.value,
            "unit": self.parameter.quantity.dimension.si,
            "present": self.parameter.value,
            "range": [self.curve[0].value, self.curve[-1].value],
            "smallest_will_do": self.smallest_will_do,
            "fails_again": next((trial.value for trial in self.failing_again), None),
            "reason": self.reason and wording.say(self.reason),
            "governing": self.study.governing.name if self.study else BASE,
            "best": self.best and _point(self.best, wording),
            "total_volume": self.total_volume,
            "protection_needed": self.is_needed,
            **(self.design.to_dict() if self.design else dict.fromkeys(no_design)),
            "duration": self.result and self.result.duration,
            "cross_check": check and check.to_dict(),
            "curve": [_point(trial, wording) for trial in self.curve],
            "warnings": [*map(wording.say, self.warnings)],
        }

    def cautions(self) -> Iterator[Message]:
        """The warnings about the search itself."""
        if again := self.failing_again:
            value, fault = self.measure(again[0].value), again[0].fault
            there = fault and Message("sizing.fault_there", fault=fault)
            yield Message("sizing.fails_again", value=value, count=len(again), fault=there)
        if answer := self.answer:
            value, below = self.measure(answer.value), self.just_below
            if below and not self.has_converged:
                yield Message("sizing.not_converged", low=self.measure(below.value), high=value)
            if self.bounds.must_pass and self.result and self.result.verdict == "fail":
                yield Message("sizing.not_confirmed", value=value)
        if self.best and not self.best.is_finished:
            yield Message("sizing.unsettled")
        if self.failure:
            yield Message("sizing.one_engine", cause=self.failure)


def find_size(span: Span, bounds: Bounds, progress: Progress = silent) -> Sizing:
    """Scan the span, look into its dips, close in on the first pass, and check by both engines.

    Raises `CaseError` only if the case itself has no steady state, and no value gives it one.
    """
    parameter, index = span.parameter, sized_device(span.parameter)
    sizable = None if index is None else parameter.case.devices[index].sizing
    shell = sizable.shell_key if sizable else ""

    def draft_of(value: float) -> Draft:
        """A shell that is to follow from the answer sets no bound on the trials."""
        draft = parameter.set(value)
        return (
            draft.set(("device", index or 0, shell), None) if shell and bounds.must_pass else draft
        )

    trials = Trials(draft_of, bounds, _EXPECTED_TRIALS, progress)
    trials.run(span.scan(_PER_DECADE, _LEAST_STEPS))
    for _ in range(_WIDENINGS):
        trials.run(_beyond(span, trials.curve))
    for _ in range(_HALVINGS):
        trials.run(_into_dips(span, trials.curve))
    trials.run(_around_the_first_pass(span, trials.curve))
    for done in range(_AIMED_ROUNDS + _ROUNDS):
        trials.run(_across_edges(span, trials.curve, aim=done < _AIMED_ROUNDS))

    sizing = Sizing(span, bounds, trials.curve)
    if sizing.answer and (below := sizing.just_below):
        ends = below.value, sizing.answer.value
        sizing = replace(sizing, has_converged=set(span.spread(*ends, _SECTIONS)) <= set(ends))
    if not sizing.best:
        steady_state(parameter.case)  # for its error, if that is the cause
        return sizing
    checking = as_part_of(progress, TASK, lambda: 0.99)
    sizing = _checked(sizing, checking)
    for growth in _GROWTHS if bounds.must_pass and span.is_logarithmic else ():
        answer, result = sizing.answer, sizing.result
        if not (answer and result) or result.verdict != "fail":
            break
        failed = replace(judged(result, bounds), value=answer.value, draft=answer.draft)
        trials.put(in_its_scenario(failed, sizing.study.governing.name if sizing.study else BASE))
        trials.run([min(span.rounded(answer.value * (1 + growth)), trials.curve[-1].value)])
        sizing = _checked(replace(sizing, curve=trials.curve), checking)
    if index is None:
        return sizing
    if parameter.case.devices[index].is_protection:
        bare = pruned(parameter.case.draft.set(("device", index), None))
        sizing = replace(sizing, is_needed=not try_draft(0, bare, bounds, checking).passes)
    if parameter.key.endswith(".total_volume") and sizing.answer:
        return replace(sizing, total_volume=sizing.answer.value)
    return _with_its_shell(sizing, index, sizable, checking) if sizable and shell else sizing


def _checked(sizing: Sizing, progress: Progress, known: Iterable[Result] = ()) -> Sizing:
    """Solve the best trial in full, in every design scenario."""
    assert sizing.best
    case = validate(sizing.best.draft)
    try:
        study = solve_scenarios(case, progress, known, design_names(case))
    except CaseError as error:
        result = solve(case, Plan.full("moc"), progress)
        return replace(sizing, result=result, study=None, failure=error.message)
    result = study.governing.result or study.results[BASE]
    return replace(sizing, result=result, study=study, failure=study.governing.problem)


def _with_its_shell(sizing: Sizing, index: int, sizable: Sizable, progress: Progress) -> Sizing:
    """Find the vessel to buy from the answer's runs, unless the trials had one, and judge that."""
    answer, results, key = sizing.answer, sizing.results, sizable.shell_key
    if not (answer and results):
        return sizing
    device = results[0].case.devices[index]
    if own := getattr(device, key):
        return replace(sizing, total_volume=own)
    needed = max(map(sizable.shell, records_of(device.name, results)))
    total = rounded(needed + 0.5 * 10 ** (math.floor(math.log10(needed)) - 2), 3)  # upwards
    like = answer.draft.get(("device", index, sizable.key))
    written = sizing.parameter.quantity.write(total, like, sizing.parameter.site, 4)
    bought = replace(answer, draft=answer.draft.set(("device", index, key), written))
    curve = [bought if trial is answer else trial for trial in sizing.curve]
    sizing, case = replace(sizing, curve=curve, total_volume=total), validate(bought.draft)
    with suppress(CaseError):  # a scenario's own gas may not fit in that shell
        known = sizing.study.results if sizing.study else {}
        shelled = [own.judged_as(in_scenario(case, name)) for name, own in known.items()]
        return _checked(sizing, progress, shelled)
    return _checked(sizing, progress)


def _beyond(span: Span, curve: list[Trial]) -> list[float]:
    """Further values past an end that was only guessed, if the answer may lie there."""
    if len(curve) < 2:
        return []
    (first, second), (before, last) = curve[:2], curve[-2:]
    steps = round(_PER_DECADE * math.log10(WIDE))
    if span.may_extend_down and first.passes and _differ(first.reach, second.reach):
        return span.spread(span.rounded(first.value / WIDE), first.value, steps)
    hopeful = last.steady_excesses and max(last.steady_excesses) <= 0
    wanting = not any(trial.passes for trial in curve)
    too_small = last.fault or _improves(before, last) or _is_flat(curve)
    if span.may_extend_up and wanting and hopeful and too_small:
        return span.spread(last.value, span.rounded(last.value * WIDE), steps)
    return []


def _differ(one: Reach | None, other: Reach | None) -> bool:
    """Whether two runs differ by more than a thousandth of their swing."""
    if not one or not other:
        return False
    gap = max(abs(one.highest - other.highest), abs(one.lowest - other.lowest))
    return gap > 1e-3 * (one.highest - one.lowest)


def _improves(before: Trial, after: Trial) -> bool:
    return before.excess > 1.01 * after.excess


def _is_flat(curve: list[Trial]) -> bool:
    """Whether the excess hardly falls, as when even the largest size is too small to act."""
    return curve[-1].excess > 0.9 * curve[0].excess


def _into_dips(span: Span, curve: list[Trial]) -> list[float]:
    """Values to each side of the deepest dips before the first pass, in case one dips far enough.

    A dip is left alone if its steeper side, carried on, could not reach the limit. The deepest of
    a curve that never passes is always followed, since it is the best that can be had.
    """
    first = next((index for index, trial in enumerate(curve) if trial.passes), None)
    failing = curve[:first]
    heights = [math.inf if trial.fault else trial.excess for trial in failing]
    dips = [
        (heights[i], i)
        for i in range(1, len(failing) - 1)
        if heights[i - 1] > 1.0001 * heights[i] and heights[i] <= heights[i + 1]
        if max(heights[i - 1], heights[i + 1]) > 1.25 * heights[i]
        or (first is None and heights[i] == min(heights))
    ]
    return [
        value
        for _, index in sorted(dips)[:_DIPS]
        for low, high in pairwise(failing[index - 1 : index + 2])
        for value in span.spread(low.value, high.value, 2)
    ]


def _around_the_first_pass(span: Span, curve: list[Trial]) -> list[float]:
    value = next((trial.value for trial in curve if trial.passes), None)
    if not value or value == curve[0].value or not span.is_logarithmic:
        return []
    ends = (span.rounded(value * _NEIGHBOURHOOD**power) for power in (-1, 1))
    return [v for v in span.spread(*ends, steps=13) if curve[0].value < v < curve[-1].value]


def _across_edges(span: Span, curve: list[Trial], aim: bool) -> list[float]:
    """Values between the last that fails and the first that passes, and where it fails again."""
    edges = [(low, high) for low, high in pairwise(curve) if low.passes != high.passes]
    return [
        value
        for low, high in edges[: 1 if curve[0].passes else 2]
        for value in (aim and _aimed(span, curve, low, high))
        or span.spread(low.value, high.value, _SECTIONS)
    ]


def _aimed(span: Span, curve: list[Trial], low: Trial, high: Trial) -> list[float]:
    """Values to each side of where the excess would cross zero, by a parabola or by a chord."""
    place = curve.index(low)
    sound = [
        t for t in curve[max(place - 1, 0) : place + 3] if not t.fault and math.isfinite(t.excess)
    ]
    if low not in sound or high not in sound:
        return []
    root, error = _root(low, high), (high.value - low.value) / 30
    beside = [trial for trial in sound if trial.excess not in (low.excess, high.excess)]
    if third := min(beside, key=lambda trial: abs(trial.value - root), default=None):
        bent = _root(low, high, third)
        if abs(bent - root) < error:
            root, error = bent, abs(bent - root) / 5
    return [value for value in span.around(root, error) if low.value < value < high.value]


def _root(*trials: Trial) -> float:
    """Lagrange's interpolation of the value, at no excess."""
    return sum(
        own.value * math.prod(t.excess / (t.excess - own.excess) for t in trials if t is not own)
        for own in trials
    )


def _point(trial: Trial, wording: Wording) -> dict[str, object]:
    highest, lowest = trial.reach or (None, None)
    verdict = {"passes": trial.passes, "fault": trial.fault and wording.say(trial.fault)}
    return {"value": trial.value, "max_head": highest, "min_head": lowest, **verdict}
