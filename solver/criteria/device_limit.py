"""What the criteria on devices' own limits have in common."""

from ..results.envelope import Spot
from ..results.runs import Runs
from .criterion import Assessment, Criterion, Omission


class DeviceLimit(Criterion):
    def assess(self, runs: Runs) -> Assessment | None:
        devices = [
            (n, d) for n, d in enumerate(runs.case.devices) if self.code in d.reading_limits()
        ]
        if not devices:
            return None
        findings, omissions, excess = [], [], -float("inf")
        for index, device in devices:
            records = [run.record(index) for run in reversed(runs.runs)]
            said = [r for own in records for r in device.remarks(own) if r[0] == self.code]
            for _, message, time in said[:1]:
                findings += [self.finding(message, Spot(None, 0.0, device.node, time), device.name)]
            if self.code == next(iter(device.reading_limits())):
                omissions += [Omission(own, device.name) for own in device.unchecked()]
            excess = max([excess, *map(device.excess, records)])
        return Assessment(
            self,
            spot=findings[0].spot if findings else None,
            device=findings[0].device if findings else None,
            excess=excess,
            findings=tuple(findings),
            omissions=tuple(omissions),
            spoils_the_run=bool(findings) and self.is_spill,
        )
