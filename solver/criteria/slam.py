"""At a check valve, the pressure at closure plus a V_r / g must keep the limit of its pipes."""

from dataclasses import replace

from ..base import Measure, Message, units
from ..results.finding import Finding
from ..results.runs import Runs
from ..results.slams import CheckValveDuty
from .criterion import Assessment, Criterion


class Slam(Criterion):
    name = "slam"
    title = Message("criterion.slam")
    code = "slam"

    def assess(self, runs: Runs) -> Assessment | None:
        if not (each := [self._of_valve(runs, duty) for duty in runs.check_valves]):
            return None
        worst = max(each, key=lambda one: (bool(one.findings), *one.badness[1:]))
        return worst.standing_for(each)

    def breach(self, finding: Finding) -> Message:
        return Message("slam.too_hard", device=finding.device, place=finding.spot)

    def _of_valve(self, runs: Runs, duty: CheckValveDuty) -> Assessment:
        """An ideal valve has no slam and so no margin. It is ranked by an ordinary valve's."""
        worst, allowed, weight = duty.worst, duty.allowed, runs.case.weight
        found = Assessment(
            self,
            Measure.pressure(worst.peak),
            allowed and Measure.pressure(allowed.head),
            duty.spot,
            duty.name,
            demand=weight * (worst.peak if duty.valve.law else worst.ordinary_peak),
            source=_source(duty),
        )
        if not allowed:
            return replace(found, caveats=(Message("slam.no_limit", device=duty.name),))
        room, demand = allowed.head - worst.peak, found.demand - weight * allowed.head
        if not duty.valve.law:
            caveats = (Message("slam.no_room", device=duty.name),) if room < -runs.tie else ()
            return replace(found, demand=demand, caveats=caveats)
        excess = duty.wanted_room(runs.case.limits.reserve) - room - runs.tie
        found = replace(found, margin=weight * room, excess=excess)
        if worst.hidden_by:
            found = replace(found, unseen_margin=_margin(duty.name, room))
        if room >= -runs.tie:
            return found
        message = Message(
            "slam.exceeds",
            device=duty.name,
            **figures(duty),
            name=allowed.name,
            limit=Measure.pressure(allowed.head),
            hidden=worst.hidden_by and Message("slam.hidden", store=worst.hidden_by),
            remedy=remedy(duty),
        )
        return replace(found, findings=(self.finding(message, duty.spot, duty.name),))


def figures(duty: CheckValveDuty) -> dict[str, Measure]:
    """What the sentences on a slam quote of it."""
    worst = duty.worst
    return {
        "time": Measure.time(worst.time),
        "deceleration": Measure(duty.deceleration, units.ACCELERATION, 2, side=1),
        "velocity": Measure(worst.velocity, units.VELOCITY, 2),
        "rise": Measure.pressure(worst.rise, 3),
        "pressure": Measure.pressure(worst.peak, 3),
    }


def remedy(duty: CheckValveDuty) -> Message:
    """The reverse velocity to ask a maker for."""
    if not (bearable := duty.bearable_velocity):
        return Message("slam.bears_none" if duty.allowed else "slam.give_a_limit")
    velocity, in_metal = (
        Measure(bearable / factor, units.VELOCITY, 2, side=-1) for factor in (1, duty.stiffening)
    )
    return Message(
        "slam.ask_for" if duty.stiffening == 1 else "slam.ask_for_in_metal",
        velocity=velocity,
        in_metal=in_metal,
        deceleration=Measure(duty.deceleration, units.ACCELERATION, 2, side=1),
    )


def _margin(device: str, room: float) -> Message:
    said = {"device": device, "room": Measure.pressure(abs(room), 3)}
    return Message("slam.room_left" if room >= 0 else "slam.room_lacking", **said)


def _source(duty: CheckValveDuty) -> Message:
    return Message(
        "slam.source" if duty.valve.law else "slam.source_if_ideal",
        device=duty.name,
        **figures(duty),
        remedy=remedy(duty),
    )
