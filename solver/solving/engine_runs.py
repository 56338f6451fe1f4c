"""Running the two engines. They are imported late, since they load numba."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ..base import CaseError, Progress
from ..base.parallel import in_background
from ..verdict.result import Result
from .duration import first_duration, run_long_enough
from .plan import Plan

if TYPE_CHECKING:
    from ..construction import Construction
    from ..moc import Simulation

_REFINEMENTS = 2, 4  # efforts
_MOST_WORK = 3e9  # updates of one reach
_SLIGHT_WORK = 3e8  # the most that is spent on a gap which could change nothing


def run_engines(result: Result, plan: Plan, progress: Progress) -> Result:
    """Add the runs of the plan's engines. An open duration grows while they find new extremes."""
    result = replace(result, duration_check=None)
    if "moc" not in plan.engines:
        return _with_construction(result, plan, progress)
    if "construction" not in plan.engines:
        return _with_moc(result, plan, progress)
    return _with_both(result, plan, progress)


def refined(result: Result, progress: Progress) -> Result:
    """If the engines disagree on the grids that they chose, try finer ones while that helps."""
    from ..construction import construct
    from ..moc import simulate

    start, run = result.steady, result.case.run
    for effort in _REFINEMENTS:
        check = result.cross_check
        if not (check and check.wants_resolution and result.moc) or run.reaches:
            break
        work = effort**2 * result.moc.work
        if work > _MOST_WORK or (work > _SLIGHT_WORK and not _gap_tells(result)):
            break
        try:
            built = construct(start, result.duration, run.friction_stations, progress, effort)
            moc = simulate(start, result.duration, None, progress, effort)
        except CaseError:  # too large a run
            break
        finer = replace(result, construction=built, moc=moc)
        if finer.cross_check and finer.cross_check.deviation < check.deviation:
            result = finer
    return result


def _gap_tells(result: Result) -> bool:
    finding = result.agreement and result.agreement.finding
    return bool(finding and finding.severity != "note")


def with_other_grids(result: Result, progress: Progress) -> Result:
    """After a collapse, add the MOC on other grids."""
    if not result.moc or result.collapse is None or result.stopped:
        return result
    from ..moc import on_other_grids

    try:
        others = on_other_grids(result.steady, result.moc, result.duration, progress)
    except CaseError:  # the friction needs a finer grid than those
        return result
    return replace(result, other_grids=tuple(run for run in others if not run.stopped))


def _with_construction(result: Result, plan: Plan, progress: Progress) -> Result:
    from ..construction import construct

    fits = plan.stations and len(plan.stations) == len(result.case.pipes)
    counts = result.case.run.friction_stations or (plan.stations if fits else None)

    def run_for(duration: float, effort: float) -> "Construction":
        return construct(result.steady, duration, counts, progress, effort)

    if result.duration:
        return replace(result, construction=run_for(result.duration, plan.effort))
    duration, built = run_long_enough(result, run_for, plan.effort)
    return replace(result, duration=duration, construction=built)


def _with_both(result: Result, plan: Plan, progress: Progress) -> Result:
    """The MOC starts beside the construction, before it is known if the duration will do."""
    from .. import construction, moc

    start, run = result.steady, result.case.run
    duration = result.duration or first_duration(start)
    if run.reaches and run.duration:
        moc.check_size(start, run.duration, run.reaches)
    construction.check_size(start, duration)
    with in_background(partial(_simulate, result, duration, plan.effort)) as wait_for_moc:
        built = _with_construction(result, plan, progress)
        ready = wait_for_moc(progress) if built.duration == duration else None
    return _with_moc(built, plan, progress, ready)


def _with_moc(
    result: Result, plan: Plan, progress: Progress, ready: "Simulation | None" = None
) -> Result:
    """`ready` is the MOC's run for the result's present duration, if that has been made."""

    def run_for(duration: float, effort: float) -> "Simulation":
        if ready and (duration, effort) == (result.duration, plan.effort):
            return ready
        return _simulate(result, duration, effort, progress)

    if given := result.case.run.duration:
        return replace(result, moc=run_for(given, plan.effort))
    duration, moc = run_long_enough(result, run_for, plan.effort)
    longer = replace(result, duration=duration, moc=moc)
    if not result.construction or duration <= result.duration:
        return longer
    try:
        return _with_construction(longer, Plan(effort=plan.effort), progress)
    except CaseError:  # too long a construction. The duration check says what is left out
        return replace(result, moc=run_for(result.duration, plan.effort))


def _simulate(result: Result, duration: float, effort: float, progress: Progress) -> "Simulation":
    from ..moc import simulate

    reaches = result.case.run.reaches if effort == 1 else None
    return simulate(result.steady, duration, reaches, progress, effort)
