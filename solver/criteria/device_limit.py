"""What the criteria on the limits of single devices have in common."""

from dataclasses import replace

from ..base import Key, Message
from ..devices.parts.limits import DeviceLimit
from ..results.envelope import Spot
from ..results.runs import Runs
from .criterion import Assessment, Criterion


class DeviceCriterion(Criterion):
    """A criterion that holds devices to those of their `limits` that have its code."""

    def assess(self, runs: Runs) -> Assessment | None:
        each = [
            self._of_device(runs, index, limit)
            for index, device in enumerate(runs.case.devices)
            for limit in device.limits
            if limit.code == self.code
        ]
        if not (each := [one for one in each if one.limit or one.findings or one.omissions]):
            return None
        worst = max(each, key=lambda one: (bool(one.findings), *one.badness[1:]))
        return worst.standing_for(each)

    def _of_device(self, runs: Runs, index: int, limit: DeviceLimit) -> Assessment:
        """Assess one limit of one device. The worse of the engines' runs counts.

        The margin is the share that is left of the room at the start, so that a tank's level and
        a vessel's volume can be compared.
        """
        device, sign = runs.case.devices[index], -1 if limit.is_floor else 1
        omissions = (limit.unchecked,) if limit.unchecked else ()
        source = _source(device.name, limit)
        if not (checks := [limit.check(run.record(index)) for run in reversed(runs.runs)]):
            return Assessment(self, device=device.name, omissions=omissions, source=source)
        worst = max(checks, key=lambda check: sign * check.reached.value)
        spot, margin = Spot.at_node(device.node, worst.time), None
        if worst.limit and worst.margin is not None:
            margin = worst.margin / (abs(worst.limit.value - worst.start.value) or 1.0)
        found = Assessment(
            self, worst.reached, worst.limit, spot, device.name, margin, source=source
        )
        demand = sign * worst.reached.value
        found = replace(found, demand=demand, excess=worst.excess, omissions=omissions)
        if not (breach := next((check.breach for check in checks if check.breach), None)):
            return found
        onset = Spot.at_node(device.node, breach.time or 0.0)
        findings = (self.finding(breach.message, onset, device.name),)
        spoils = self.is_spill or breach.spoils_pressures
        return replace(found, findings=findings, spoils_the_run=spoils)


def _source(device: str, limit: DeviceLimit) -> Message:
    if limit.value is not None:
        return Message("source.of_device", key=Key(limit.key), device=device)
    if limit.is_floor:
        return Message("source.floor", device=device)
    return Message("source.none", keys=[Key(limit.key)])
