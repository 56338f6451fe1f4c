"""No turbine may pass its `speed_limit`, or race without bound."""

from ..base import Message
from ..results.finding import Finding
from .device_limit import DeviceCriterion


class Overspeed(DeviceCriterion):
    name = "overspeed"
    title = Message("criterion.overspeed")
    code = "overspeed"

    def breach(self, finding: Finding) -> Message:
        return Message("criterion.runs_too_fast", device=finding.device, place=finding.spot)
