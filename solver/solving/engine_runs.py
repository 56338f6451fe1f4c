"""Running the two engines. They are imported late, since they load numba."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ..base import CaseError, Progress
from ..base.parallel import in_background
from ..verdict.result import Result
from .duration import first_duration, run_long_enough
from .plan import Engine

if TYPE_CHECKING:
    from ..construction import Construction
    from ..moc import Simulation

_REFINEMENTS = 2, 4  # efforts
_MOST_WORK = 3e9  # updates of one reach


def run_engines(
    result: Result,
    engines: Collection[Engine],
    effort: float,
    progress: Progress,
    stations: Sequence[int] | None = None,
) -> Result:
    """Add these engines' runs. An open duration grows for as long as they find new extremes."""
    result = replace(result, duration_check=None)
    if "moc" not in engines:
        return _with_construction(result, effort, progress, stations)
    if "construction" not in engines:
        return _with_moc(result, effort, progress)
    return _with_both(result, effort, progress, stations)


def refined(result: Result, progress: Progress) -> Result:
    """If the engines disagree on grids of their own choice, try finer ones while that helps."""
    from ..construction import construct
    from ..moc import simulate

    start, run = result.steady, result.case.run
    for effort in _REFINEMENTS:
        check = result.cross_check
        if not (check and check.wants_resolution and result.moc) or run.reaches:
            break
        if effort**2 * result.moc.work > _MOST_WORK:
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


def _with_construction(
    result: Result, effort: float, progress: Progress, stations: Sequence[int] | None = None
) -> Result:
    from ..construction import construct

    fitting = stations if stations and len(stations) == len(result.case.pipes) else None
    counts = result.case.run.friction_stations or fitting

    def run_for(duration: float, effort: float) -> "Construction":
        return construct(result.steady, duration, counts, progress, effort)

    if result.duration:
        return replace(result, construction=run_for(result.duration, effort))
    duration, built = run_long_enough(result, run_for, effort)
    return replace(result, duration=duration, construction=built)


def _with_both(
    result: Result, effort: float, progress: Progress, stations: Sequence[int] | None
) -> Result:
    """The MOC starts beside the construction, before it is known if the duration will do."""
    from ..construction import check_size
    from ..moc import check_reaches

    start, run = result.steady, result.case.run
    duration = result.duration or first_duration(start)
    if run.reaches and run.duration:
        check_reaches(start.network, run.duration, run.reaches)
    check_size(start, duration)
    with in_background(partial(_simulate, result, duration, effort)) as wait_for_moc:
        built = _with_construction(result, effort, progress, stations)
        ready = wait_for_moc(progress) if built.duration == duration else None
    return _with_moc(built, effort, progress, ready)


def _with_moc(
    result: Result, effort: float, progress: Progress, ready: "Simulation | None" = None
) -> Result:
    """`ready` is the run of the result's own duration, if that has already been made."""

    def run_for(duration: float, own_effort: float) -> "Simulation":
        if ready and (duration, own_effort) == (result.duration, effort):
            return ready
        return _simulate(result, duration, own_effort, progress)

    if given := result.case.run.duration:
        return replace(result, moc=run_for(given, effort))
    duration, moc = run_long_enough(result, run_for, effort)
    longer = replace(result, duration=duration, moc=moc)
    if not result.construction or duration <= result.duration:
        return longer
    try:
        return _with_construction(longer, effort, progress)
    except CaseError:  # too long a construction. The duration check says what is left out
        return replace(result, moc=run_for(result.duration, effort))


def _simulate(result: Result, duration: float, effort: float, progress: Progress) -> "Simulation":
    from ..moc import simulate

    reaches = result.case.run.reaches if effort == 1 else None
    return simulate(result.steady, duration, reaches, progress, effort)
