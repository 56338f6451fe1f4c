"""Whether a run that ends when it does hides something worse."""

from dataclasses import replace

from ..base.errors import CaseError
from ..base.progress import Progress
from ..base.units import instant, show
from ..modes.verdict import is_unstable
from ..network.history import History
from .cross_check import AGREEMENT
from .finding import Finding
from .findings import failures
from .horizon import SCOUTING, horizon, is_unfinished, lasting
from .margins import pressure_text
from .runs import Runs

_REMEDY = "Leave the duration out, and the run lasts as long as it must."


def too_short(result: Runs, progress: Progress) -> Finding | None:
    """A given duration is set against a coarser run that goes on until it is finished."""
    if result.stopped or result.steady.disturbance or is_unstable(result.steady):
        return None
    unfinished = is_unfinished(result.runs[-1])
    if result.case.run.duration is None:
        return _never_settles(result) if unfinished else None
    if result.duration >= horizon(result.steady) and not unfinished:
        return None
    try:
        longer = _in_full(result, progress)
    except CaseError:
        text = f"The run ends at {instant(result.duration)}, and its extremes may come later."
        return Finding("too_short", f"{text} A run in full would be too long to make.")
    if hidden := _hidden(result, longer):
        text = f"The run of {instant(result.duration)} is too short: {hidden}. {_REMEDY}"
        return Finding("too_short", text)
    return None


def _never_settles(result: Runs) -> Finding:
    return Finding(
        "too_short",
        f"The line has not settled after {instant(result.duration)}, so a longer run might reach "
        "further. Check its friction, or give a longer duration.",
    )


def _in_full(result: Runs, progress: Progress) -> Runs:
    """By an engine that has already run."""
    start, bare = result.steady, Runs(result.case, result.operating_points, result.steady)

    def run_for(duration: float, effort: float) -> History:
        if result.moc:
            from ..moc import simulate

            return simulate(start, duration, None, progress, effort)
        from ..construction import construct

        return construct(start, duration, None, progress, effort)

    duration, run = lasting(start, run_for, 1.5 * result.duration, SCOUTING)
    return replace(bare, duration=duration, **{"moc" if result.moc else "construction": run})


def _hidden(result: Runs, longer: Runs) -> str | None:
    case, end, now, then = result.case, result.duration, result.extremes, longer.extremes
    slack = AGREEMENT * longer.leading.surge + result.tie
    for sign, verb, own, (head, spot) in (
        (1, "rises", now.max_pressure, then.max_pressure),
        (-1, "falls", now.min_pressure, then.min_pressure),
    ):
        if sign * (head - own.head) > slack and spot.time > end:
            if not case.medium.is_liquid:
                return f"the head {verb} to about {show(head, 3)} {case.medium.head.si} {spot}"
            return f"the pressure {verb} to about {pressure_text(case, head)} {spot}"
    known = {(finding.code, finding.device) for finding in failures(result)}
    for code, _, spot, device in failures(longer):
        if (code, device) not in known and spot and spot.time > end:
            what = f'"{device}" {code}' if device else "the pressure passes a limit"
            return f"{'the liquid parts' if code == 'separation' else what} {spot}"
    if longer.stopped:
        return "the state runs away after it"
    return None
