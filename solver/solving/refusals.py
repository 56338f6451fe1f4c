"""What to do about a run that an engine refuses. Each remedy is tried against the limits first."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..base import CaseError, Key, Measure, Message, units
from ..base.errors import Place
from ..results.runs import Runs
from .duration import first_duration

_DURATION, _REACHES = ("run", "duration"), ("run", "reaches")
_ROOM = 1.06  # for a time that is printed with two digits, and then typed in
_HALVINGS = 60
_AFTERMATH = 5  # times its operations, for which a run lasts that needs no look ahead


@contextmanager
def with_remedies(runs: Runs) -> Iterator[None]:
    """Add the remedy to an engine's refusal, which only says what is past its limit."""
    try:
        yield
    except CaseError as error:
        if error.place not in (_DURATION, _REACHES):
            raise
        place, remedy = _remedy(runs, error)
        key = Key(str(place[-1]))
        said = Message("engine.refused", key=key, cause=error.message, remedy=remedy)
        raise CaseError(said, place) from None


def is_within_limits(runs: Runs, duration: float, reaches: int | None = None) -> bool:
    """Whether both engines would accept a run of so long, on so many reaches or on their own."""
    from .. import construction, moc

    try:
        construction.check_size(runs.steady, duration, runs.steady.can_separate)
        moc.check_size(runs.steady, duration, reaches)
    except CaseError:
        return False
    return True


def _remedy(runs: Runs, error: CaseError) -> tuple[Place, Message]:
    given, first = runs.case.run, first_duration(runs.steady)
    if is_within_limits(runs, given.duration or first):
        if given.reaches:
            return _REACHES, Message("engine.leave_out", key=Key("reaches"))
        if error.message.id != "engine.too_many_steps":  # the flow grew, and then its friction
            return error.place, Message("engine.check_friction")
    if given.duration and is_within_limits(runs, first):
        remedy = Message("engine.leave_out", key=Key("duration"))
    else:
        remedy = _shorter_run(runs, given.duration or first)
    if given.reaches:
        remedy = Message("engine.and_leave_out", remedy=remedy, key=Key("reaches"))
    return _DURATION, remedy


def _shorter_run(runs: Runs, refused: float) -> Message:
    """A duration that is accepted. If an operation would outlast it, that must end sooner."""
    operated = runs.steady.network.last_operation
    tries = [units.rounded(refused / 2**count, 2) for count in range(_HALVINGS)]
    tries = sorted([*tries, _ROOM**2 * operated] if 0 < operated < refused else tries, reverse=True)
    duration = next((time for time in tries if is_within_limits(runs, _ROOM * time)), None)
    if duration is None:
        return Message("engine.check_friction")
    if duration > _ROOM * operated:
        return Message("engine.give_duration", duration=Measure.time(duration, 2))
    soon = duration / _AFTERMATH
    late = (d.name for d in runs.case.devices if any(each.end > soon for each in d.operations))
    return Message(
        "engine.operate_sooner",
        devices=list(late),
        time=Measure.time(soon, 2),
        duration=Measure.time(duration, 2),
    )
