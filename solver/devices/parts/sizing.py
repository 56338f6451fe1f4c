from typing import NamedTuple

from ..history import DeviceHistory

WATER_RESERVE = 0.2
"""The share of a sized vessel that is still water at the greatest gas volume."""


class Sizable(NamedTuple):
    """The part of a device that protects the line better as it is made larger."""

    key: str
    """The key that gives the size."""
    shell_key: str = ""
    """The key of a vessel's total volume, if that follows from a run and is not the size itself."""

    def shell(self, history: DeviceHistory) -> float:
        """The total volume (m³) that leaves 20 % water at the greatest gas volume of a run."""
        return float(history.readings.max()) / (1 - WATER_RESERVE)
