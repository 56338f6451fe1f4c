"""The cautions on a check valve whose slam keeps the limit only by what the case leaves out."""

from collections.abc import Iterator

from ..base import Argument, Measure, Message, units
from ..case.model import Case
from ..criteria.slam import figures, remedy
from ..results.finding import Finding
from ..results.runs import Runs
from ..results.slams import CheckValveDuty


def slam_doubts(runs: Runs) -> Iterator[Finding]:
    for duty in runs.check_valves:
        if duty.allowed and duty.worst.peak > duty.allowed.head + runs.tie:
            continue  # it fails as it is
        yield from _of_real_valve(runs, duty) if duty.valve.law else _of_ideal_valve(runs, duty)


def _of_ideal_valve(runs: Runs, duty: CheckValveDuty) -> Iterator[Finding]:
    """No valve is ideal. That matters if an ordinary one would pass the limit."""
    if not duty.allowed or _has_a_range(runs.case, duty.name):
        return
    worst, limit = duty.worst, duty.allowed.head
    said: dict[str, Argument] = {
        "device": duty.name,
        "velocity": Measure(worst.ordinary_velocity, units.VELOCITY, 2),
        "limit": Measure.pressure(limit),
        "remedy": remedy(duty),
    }
    if (peak := worst.ordinary_peak) > limit + runs.tie:
        message = Message("slam.ideal_decides", **said, pressure=Measure.pressure(peak, 2))
        yield Finding("assumed", message, duty.spot, duty.name, undermines=("slam",))
    elif (peak := duty.ordinary_peak_in_metal) > limit + runs.tie:
        # The line as it is drawn bears that valve. Only a header that the case lacks might not.
        message = Message("slam.ideal_in_metal", **said, pressure=Measure.pressure(peak, 2))
        yield Finding("estimate", message, duty.spot, duty.name)


def _of_real_valve(runs: Runs, duty: CheckValveDuty) -> Iterator[Finding]:
    allowed, worst, said = duty.allowed, duty.worst, figures(duty)
    wanted = duty.wanted_room(runs.case.limits.reserve)
    if allowed and (room := allowed.head - worst.peak) < wanted - runs.tie:
        left = {"room": Measure.pressure(room, 3), "wanted": Measure.pressure(wanted, 3)}
        message = Message("slam.eats_reserve", device=duty.name, **left)
        yield Finding("marginal", message, duty.spot, duty.name)
    if not (store := next((own.hidden_by for own in duty.slams if own.hidden_by and own.rise), "")):
        return
    if allowed and duty.peak_in_metal > allowed.head + runs.tie:
        said["pressure"] = Measure.pressure(duty.peak_in_metal, 2)
        message = Message(
            "slam.harder_in_metal", device=duty.name, **said, store=store, remedy=remedy(duty)
        )
        yield Finding("assumed", message, duty.spot, duty.name, undermines=("slam",))
    message = Message("slam.not_in_the_pressures", device=duty.name, **figures(duty), store=store)
    if not allowed or runs.case.run.events_per_day:
        yield Finding("assumed", message, duty.spot, duty.name, undermines=("fatigue",))
    elif worst.peak > runs.extremes.max_pressure.head:
        yield Finding("estimate", message, duty.spot, duty.name)


def _has_a_range(case: Case, device: str) -> bool:
    """Whether `[uncertainty]` tries real valves in place of the ideal one."""
    keys = case.uncertainty.values if case.uncertainty else ()
    named = (key.rpartition(".") for key in keys)
    return any(key.startswith("closing_") and name in (device, "*") for name, _, key in named)
