"""The least value of a parameter that keeps a whole line within its limits."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ..base import CaseError, Measure, Message, Role, ShownInNotebooks, Wording
from ..base.progress import Progress, as_part_of, silent
from ..base.units import TEMPERATURE, rounded
from ..case.draft import Draft
from ..case.parameters import Parameter
from ..case.scenarios import design_names, in_scenario, without_stale_keys
from ..case.validation import validate
from ..devices.parts import Sizable
from ..schema.fields import Head
from ..schema.scenario import BASE
from ..solving import Plan, solve, steady_state
from ..verdict.result import Result
from .design_check import DesignCheck, histories_of, solve_scenarios
from .design_parameters import sized_device
from .scenario_outcome import Outcome
from .search_range import SearchRange
from .sizing_bounds import Bounds
from .sizing_search import improves, search
from .sizing_trials import TASK, Trial, Trials, in_its_scenario, judged, try_draft
from .whole_design import WholeDesign

_AS_GOOD = 1.002  # times the least excess over the limits
_GROWTHS = 0.001, 0.002, 0.004, 0.008, 0.02, 0.05  # of an answer that the other engine fails


@dataclass(frozen=True, eq=False)
class Sizing(ShownInNotebooks):
    span: SearchRange
    bounds: Bounds
    curve: list[Trial]
    """Every trial, by rising value."""
    has_converged: bool = True
    """Whether the search closed in on the least value that passes, to its four digits."""
    result: Result | None = None
    """The `best` trial in the scenario that governs, solved by both engines if it can be."""
    study: DesignCheck | None = None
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
    def reason(self) -> Message | None:
        """Why no value will do."""
        if self.answer:
            return None
        if not (best := self.best) or not best.steady_excesses:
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
        if fault := next((trial.fault for trial in self.curve if trial.excess <= 0), None):
            return Message("sizing.fault_within_limits", fault=fault)
        if best is self.curve[-1] and improves(self.curve[-2], best):
            return Message("sizing.still_improving")
        return Message("sizing.out_of_reach")

    @cached_property
    def warnings(self) -> list[Message]:
        found = self.design.distinct_findings if self.design else []
        return [*self.cautions(), *(shared.finding.message for shared in found)]

    def measure(self, value: float) -> Measure:
        """A value of the parameter, to be shown in the unit in which the case writes it."""
        quantity, unit, site = self.parameter.quantity, self.parameter.unit, self.parameter.site
        if isinstance(quantity, Head):  # a level that is written as a pressure counts from its node
            return Measure(value - quantity.conversion(unit, site)[1], Role.HEAD, 5, unit)
        is_temperature = quantity.dimension is TEMPERATURE  # its unit is more than a factor
        return Measure(value, quantity.dimension, 5, None if is_temperature else unit)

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


def find_size(span: SearchRange, bounds: Bounds, progress: Progress = silent) -> Sizing:
    """Search for the least value that passes, and check it by both engines.

    Raises `CaseError` only if the case itself has no steady state, and no value gives it one.
    """
    parameter, index = span.parameter, sized_device(span.parameter)
    sizable = None if index is None else parameter.case.devices[index].sizing
    shell = ("device", index or 0, sizable.shell_key) if sizable and sizable.shell_key else None

    def draft_of(value: float) -> Draft:
        """A vessel's total volume (its shell) will follow from the answer, and is left out."""
        draft = parameter.set(value)
        return draft.set(shell, None) if shell and bounds.must_pass else draft

    trials = Trials(draft_of, bounds, progress)
    has_converged = search(span, trials)
    sizing = Sizing(span, bounds, trials.curve, has_converged)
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
        bare = without_stale_keys(parameter.case.draft.set(("device", index), None))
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
    if given := getattr(device, key):
        return replace(sizing, total_volume=given)
    needed = max(map(sizable.shell, histories_of(device.name, results)))
    total = rounded(needed + 0.5 * 10 ** (math.floor(math.log10(needed)) - 2), 3)  # upwards
    like = answer.draft.get(("device", index, sizable.key))
    written = sizing.parameter.quantity.write(total, like, sizing.parameter.site, 4)
    bought = replace(answer, draft=answer.draft.set(("device", index, key), written))
    curve = [bought if trial is answer else trial for trial in sizing.curve]
    sizing, case = replace(sizing, curve=curve, total_volume=total), validate(bought.draft)
    with suppress(CaseError):  # a scenario's gas volume may not fit in that shell
        known = sizing.study.results if sizing.study else {}
        shelled = [result.judged_as(in_scenario(case, name)) for name, result in known.items()]
        return _checked(sizing, progress, shelled)
    return _checked(sizing, progress)


def _point(trial: Trial, wording: Wording) -> dict[str, object]:
    highest, lowest = trial.reach or (None, None)
    verdict = {"passes": trial.passes, "fault": trial.fault and wording.say(trial.fault)}
    return {"value": trial.value, "max_head": highest, "min_head": lowest, **verdict}
