"""No tank may rise above its top."""

from ..base import Message
from ..results.finding import Finding
from .device_limit import DeviceCriterion


class Overflow(DeviceCriterion):
    name = "overflow"
    title = Message("criterion.overflow")
    code = "overflows"
    is_spill = True

    def breach(self, finding: Finding) -> Message:
        return Message("criterion.overflows", device=finding.device, place=finding.spot)
