"""The one way from a case to its result, for a drag, a trial and the full solution alike."""

import math
from contextlib import suppress
from dataclasses import replace

from ..base import CaseError, Progress, errors_in, silent
from ..case.model import Case
from ..steady import SteadyState, nearby_state, nearest_state, operating_points
from ..verdict.result import Result
from .close_up import is_settled_by_close_up, with_close_up
from .duration_check import check_duration, needed_duration
from .engine_runs import refined, run_engines, with_other_grids
from .look_ahead import can_look_ahead, look_ahead
from .plan import Plan
from .refusals import with_remedies

_FULL = Plan.full()


def solve(case: Case, plan: Plan = _FULL, progress: Progress = silent) -> Result:
    """Make every run that the plan asks for. Raises `CaseError` if the case has no solution."""
    with errors_in(case.wording):
        result = _starting_point(case, plan)
        if missing := tuple(engine for engine in plan.engines if not getattr(result, engine)):
            with with_remedies(result):
                result = run_engines(result, replace(plan, engines=missing), progress)
        if plan.look_ahead != "never" and not (case.run.duration or result.duration_check):
            result = _lengthened_until_done(result, plan.effort, progress)
        if "moc" in missing:
            result = refined(result, progress)
        if plan.other_grids and not result.close_up:
            result = with_close_up(result, progress)
        if plan.other_grids and not (result.other_grids or is_settled_by_close_up(result)):
            result = with_other_grids(result, progress)
        if plan.look_ahead == "always":
            if not result.duration_check:
                result = replace(result, duration_check=check_duration(result, progress))
            _ = result.judgement  # judged on this thread, so that the window need not wait for it
    return result


def steady_state(case: Case) -> SteadyState:
    """The operating point from which the case's runs start."""
    return solve(case, Plan.steady()).steady


def _starting_point(case: Case, plan: Plan) -> Result:
    if earlier := plan.earlier:
        if earlier.case is case:
            return earlier
        if earlier.case.physics != case.physics:
            raise ValueError("the earlier result is that of another case")
        return earlier.shown_as(case)
    only = plan.near and nearby_state(case, plan.near, not plan.keeps_friction)
    states = [only] if only else operating_points(case)
    if case.run.disturbance:
        states = [replace(state, disturbance=case.run.disturbance) for state in states]
    start = nearest_state(states, case.run.initial_flow)
    return Result(case, states, start, case.run.duration or plan.duration)


def _lengthened_until_done(result: Result, effort: float, progress: Progress) -> Result:
    """Double the duration until the look ahead finds nothing worse after it."""
    if not can_look_ahead(result):
        return result
    ahead = None
    with suppress(CaseError):  # too long a run. The duration check then says what is left out
        while True:
            ahead = look_ahead(result, progress, ahead)
            needed = needed_duration(result, ahead)
            if ahead.last_state.is_unstable or needed <= result.duration:
                break
            duration = result.duration * 2 ** math.ceil(math.log2(needed / result.duration))
            longer = Result(result.case, result.operating_points, result.steady, duration)
            for engine in ("moc", "construction"):  # the MOC first, since it may ask for more time
                if getattr(result, engine):
                    longer = run_engines(longer, Plan(engines=(engine,), effort=effort), progress)
            result = longer
    return replace(result, duration_check=check_duration(result, progress, ahead))
