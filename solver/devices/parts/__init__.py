"""The optional parts of a `Device`. Each is one thing that only some devices can do."""

from .closing_law import ClosingLaw
from .generating import Generating
from .limits import DeviceLimit, LimitCheck
from .orifice_law import OrificeLaw
from .pumping import Pumping
from .reading import Reading
from .sizing import Sizable
from .storage import Storage

__all__ = [
    "ClosingLaw",
    "DeviceLimit",
    "Generating",
    "LimitCheck",
    "OrificeLaw",
    "Pumping",
    "Reading",
    "Sizable",
    "Storage",
]
