"""What the criteria on the limits of single devices have in common."""

from collections.abc import Iterator
from dataclasses import replace

from ..devices import Device
from ..devices.parts.limits import LimitCheck
from ..results.envelope import Spot
from ..results.runs import Runs
from .criterion import Assessment, Criterion, Omission


class DeviceCriterion(Criterion):
    """A criterion that holds devices to those of their `limits` that have its code."""

    def assess(self, runs: Runs) -> Assessment | None:
        if not (each := list(self._of_each_device(runs))):
            return None
        return replace(
            max(each, key=lambda own: (bool(own.findings), *own.badness[1:])),
            excess=max(own.excess for own in each),
            findings=tuple(finding for own in each for finding in own.findings),
            omissions=tuple(omission for own in each for omission in own.omissions),
            spoils_the_run=any(own.spoils_the_run for own in each),
        )

    def _of_each_device(self, runs: Runs) -> Iterator[Assessment]:
        for index, device in enumerate(runs.case.devices):
            for limit in (own for own in device.limits if own.code == self.code):
                checks = [limit.check(run.record(index)) for run in reversed(runs.runs)]
                found = self._of_device(device, checks, -1 if limit.is_floor else 1)
                if limit.unchecked:
                    yield replace(found, omissions=(Omission(limit.unchecked, device.name),))
                elif found.limit or found.findings:
                    yield found

    def _of_device(self, device: Device, checks: list[LimitCheck], sign: int) -> Assessment:
        """The worse of the engines' runs counts. `sign` is -1 for a lower limit.

        The margin is the share that is left of the room at the start, so that a tank's level and
        a vessel's volume can be compared.
        """
        if not checks:
            return Assessment(self, device=device.name)
        worst = max(checks, key=lambda check: sign * check.reached.value)
        spot, margin = Spot.at_node(device.node, worst.time), None
        if worst.limit and worst.margin is not None:
            room = abs(worst.limit.value - worst.start.value)
            margin = worst.margin / (room or 1.0)
        found = Assessment(self, worst.reached, worst.limit, spot, device.name, margin)
        found = replace(found, demand=sign * worst.reached.value, excess=worst.excess)
        if not (breach := next((check.breach for check in checks if check.breach), None)):
            return found
        onset = Spot.at_node(device.node, breach.time or 0.0)
        findings = (self.finding(breach.message, onset, device.name),)
        spoils = self.is_spill or breach.spoils_pressures
        return replace(found, findings=findings, spoils_the_run=spoils)
