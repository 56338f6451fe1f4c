"""No tank or vessel may run out of water."""

from ..base import Message
from ..results.finding import Finding
from .device_limit import DeviceCriterion


class Draining(DeviceCriterion):
    name = "draining"
    title = Message("criterion.draining")
    code = "drains"
    is_spill = True

    def breach(self, finding: Finding) -> Message:
        return Message("criterion.drains", device=finding.device, place=finding.spot)
