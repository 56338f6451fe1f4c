"""A sizing from start to end: the search, the check of its answer, and the vessel to buy.

With `[uncertainty]`, the trials are made at the worst corners of the ranges. Coarse runs find those
near the answer, and they are sought in full at the answer itself.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ..base import CaseError, Message
from ..base.progress import Progress, as_part_of, silent
from ..base.units import rounded
from ..case.corners import AS_ENTERED, Corner, at_corner
from ..case.draft import Draft
from ..case.parameters import Parameter
from ..case.scenarios import design_names, in_scenario, without_stale_keys
from ..case.uncertain_inputs import given_inputs
from ..case.validation import validate
from ..criteria.reserve import eaten_reserves
from ..devices.parts import Sizable
from ..schema.scenario import BASE
from ..solving import Plan, solve, steady_state
from ..verdict.result import Result
from .design_check import DesignCheck, check_design, histories_of, solve_scenarios
from .design_parameters import sized_device
from .likely_corners import likely_corners
from .range_study import require_usable_ranges
from .search_range import SearchRange
from .sizing import Sizing
from .sizing_bounds import Bounds
from .sizing_search import scan, search
from .sizing_trials import (
    COARSE_EFFORT,
    TASK,
    Corners,
    Trial,
    Trials,
    in_its_scenario,
    judged,
    try_draft,
)

_GROWTHS = 0.001, 0.002, 0.004, 0.008, 0.02, 0.05  # of an answer that the other engine fails
_STRIDES = 0.05, 0.05, 0.08, 0.12, 0.2, 0.3  # of one that fails between the ends of a range
_RETRIED = 2  # times the answer: up to there, passes are tried again at a new corner
_MORE_SEARCHES = 2  # each with the corners at which the answer of the one before fell short


def find_size(span: SearchRange, bounds: Bounds, progress: Progress = silent) -> Sizing:
    """Search for the least value that passes, and check it by both engines.

    Raises `CaseError` only for an unusable range of an input, or if the case itself has no steady
    state and no value gives it one.
    """
    parameter, index = span.parameter, sized_device(span.parameter)
    _require_free(parameter)
    sizable = None if index is None else parameter.case.devices[index].sizing
    shell = ("device", index or 0, sizable.shell_key) if sizable and sizable.shell_key else None

    def draft_of(value: float) -> Draft:
        """A vessel's total volume (its shell) will follow from the answer, and is left out."""
        draft = parameter.set(value)
        return draft.set(shell, None) if shell and bounds.must_pass else draft

    sizing = _searched(span, bounds, draft_of, progress)
    if not sizing.best:
        steady_state(parameter.case)  # for its error, if that is the cause
        return sizing
    checking = _near_the_end(progress)
    if index is not None and parameter.case.devices[index].is_protection:
        bare = without_stale_keys(parameter.case.draft.set(("device", index), None))
        sizing = replace(sizing, is_needed=not _will_do(bare, bounds, checking))
    if index is not None and parameter.key.endswith(".total_volume") and sizing.answer:
        sizing = replace(sizing, total_volume=sizing.answer.value)
    elif index is not None and sizable and shell:
        sizing = _with_its_shell(sizing, index, sizable, checking)
    if sizing.study and not sizing.study.ranges:
        sizing = _checked(sizing, checking, [sizing.study], within_ranges=True)
    return sizing


def _require_free(parameter: Parameter) -> None:
    require_usable_ranges(parameter.case)
    for given in given_inputs(parameter.case):
        if not given.is_factor and any(number.key == parameter.key for number in given.numbers):
            raise CaseError(Message("ranges.is_sized", key=given.key), given.place)


def _searched(
    span: SearchRange, bounds: Bounds, draft_of: Callable[[float], Draft], progress: Progress
) -> Sizing:
    trials, checking = Trials(draft_of, bounds, progress), _near_the_end(progress)
    if span.parameter.case.uncertainty:
        scan(span, trials)
        if rough := Sizing(span, bounds, trials.curve).best:
            corners = _likely_worst(rough.draft, bounds, as_part_of(progress, TASK, lambda: 0.2))
            trials.add_corners(corners, again=trials.curve)
    sizing = _least(span, bounds, trials, checking)
    for _ in range(_MORE_SEARCHES):
        if not (answer := sizing.answer):
            break
        reach = _RETRIED * answer.value if span.is_logarithmic else math.inf
        passed = [trial for trial in trials.curve if trial.passes and trial.value < reach]
        if _fails_within(short := _falling_short(sizing)):
            break
        if not trials.add_corners(short, again=passed):
            break
        sizing = _least(span, bounds, trials, checking)
    return _grown(sizing, trials, checking)


def _least(span: SearchRange, bounds: Bounds, trials: Trials, progress: Progress) -> Sizing:
    has_converged = search(span, trials)
    sizing = Sizing(span, bounds, trials.curve, has_converged)
    return _checked(sizing, progress) if sizing.best else sizing


def _likely_worst(draft: Draft, bounds: Bounds, progress: Progress) -> Corners:
    """Each design scenario's worst corners for the limits, by coarse runs alone."""
    whole, found = validate(draft), {}
    coarse = replace(Plan.moc(), effort=COARSE_EFFORT)
    for name in design_names(whole):
        found[name] = [AS_ENTERED]
        with suppress(CaseError):  # the trials, or the check of the answer, will say why
            entered = solve(in_scenario(whole, name), coarse, progress)
            there = replace(coarse, look_ahead="never", near=entered.steady)
            trials = {AS_ENTERED: judged(entered, bounds)}
            for corner in likely_corners(entered, progress):
                result = solve(at_corner(entered.case, corner), there, progress)
                trials[corner] = judged(result, bounds)
            found[name] = _worst_of(trials)
    return found


def _falling_short(sizing: Sizing) -> Corners:
    """Those of the answer's worst corners at which it falls short, when solved in full."""
    ranges, found = sizing.study and sizing.study.ranges, {}
    for name, own in ranges.scenarios.items() if ranges else ():
        trials = {corner: judged(result, sizing.bounds) for corner, result in own.results.items()}
        found[name] = [corner for corner in _worst_of(trials) if not trials[corner].passes]
    return found


def _fails_within(short: Corners) -> bool:
    """Whether one lies between the ends of a range. Such a place moves with the size."""
    ends = (end for corners in short.values() for corner in corners for end in corner.ends)
    return any(end.within is not None for end in ends)


def _worst_of(trials: Mapping[Corner, Trial]) -> list[Corner]:
    """The corner that is worst in all, that for each side, and one that has a fault."""
    measures = zip(*((each.excess, *each.excesses) for each in trials.values()), strict=True)
    worst = [[*trials][measure.index(max(measure))] for measure in measures]
    return worst + [corner for corner, trial in trials.items() if trial.fault][:1]


def _grown(sizing: Sizing, trials: Trials, progress: Progress) -> Sizing:
    """Enlarge an answer by a little, while the other engine finds that it just falls short."""
    span, bounds = sizing.span, sizing.bounds
    steps = zip(_GROWTHS, _STRIDES, strict=True) if bounds.must_pass and span.is_logarithmic else ()
    for growth, stride in steps:
        if not ((answer := sizing.answer) and (failed := _shortfall(sizing))):
            break
        value = answer.value * (1 + (stride if _fails_within(_falling_short(sizing)) else growth))
        if trials.corners:  # each check takes many runs, so aim
            value = max(value, _making_up(failed.excess, answer, trials.curve))
        trials.put(replace(failed, value=answer.value, draft=answer.draft))
        trials.forget(answer.value, min(value, trials.curve[-1].value))
        trials.run([min(span.rounded(value), trials.curve[-1].value)])
        sizing = _checked(replace(sizing, curve=trials.curve), progress)
    return sizing


def _making_up(excess: float, answer: Trial, curve: list[Trial]) -> float:
    """The value that would take away a small excess, by the slope of the curve below the answer."""
    below = [trial for trial in curve if trial.value < 0.99 * answer.value and not trial.fault]
    if not below or not 0 < excess < (drop := below[-1].excess - answer.excess) < math.inf:
        return answer.value
    return answer.value + 1.2 * excess / drop * (answer.value - below[-1].value)


def _shortfall(sizing: Sizing) -> Trial | None:
    """The worst full result that fails or eats its reserve, as a trial."""
    short = [r for r in sizing.results if r.verdict == "fail" or any(eaten_reserves(r, r.criteria))]
    worst = max((judged(own, sizing.bounds) for own in short), key=lambda t: t.excess, default=None)
    if not worst and sizing.answer and sizing.design:  # a sum over the scenarios may still fail
        failed = (own for own, _ in sizing.design.criteria if own.status == "not_met")
        return next((replace(sizing.answer, other=own) for own in failed), None)
    return worst and in_its_scenario(worst, sizing.study.governing.name if sizing.study else BASE)


def _checked(
    sizing: Sizing,
    progress: Progress,
    known: Sequence[Result | DesignCheck] = (),
    within_ranges: bool = False,
) -> Sizing:
    """Solve the best trial in full, in every design scenario, and in any ranges that bind."""
    assert sizing.best
    case = validate(sizing.best.draft)
    check = check_design if within_ranges or case.uncertainty else solve_scenarios
    try:
        study = check(case, progress, known, design_names(case))
    except CaseError as error:
        result = solve(case, Plan.full("moc"), progress)
        return replace(sizing, result=result, study=None, failure=error.message)
    result = study.governing.result or study.results[BASE]
    return replace(sizing, result=result, study=study, failure=study.governing.problem)


def _will_do(draft: Draft, bounds: Bounds, progress: Progress) -> bool:
    """Whether a case keeps to the bounds, within any ranges that bind."""
    if not try_draft(0, draft, bounds, progress).passes:
        return False
    if not (case := validate(draft)).uncertainty:
        return True
    with suppress(CaseError):
        study = check_design(case, progress, names=design_names(case)).ranges
        if study and study.is_complete:
            return all(judged(each.result, bounds).passes for each in study.results)
    return False


def _near_the_end(progress: Progress) -> Progress:
    return as_part_of(progress, TASK, lambda: 0.99)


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
        return _checked(sizing, progress, [sizing.study.judged_as(case)] if sizing.study else [])
    return _checked(sizing, progress)
