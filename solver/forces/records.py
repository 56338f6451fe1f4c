"""The forces of one scenario, in newtons."""

from dataclasses import dataclass, field

from ..base import Floats
from ..results.envelope import Spot
from ..schema.bend import Bend


@dataclass(frozen=True, eq=False, kw_only=True)
class PipeLoad:
    """What a bend and a leg have in common."""

    peak: float
    """The greatest force. Where that is known only as a range, it is the top of the range."""
    least_peak: float
    time: float
    """When the peak comes (s)."""
    history: Floats = field(repr=False)
    """At each of `Forces.times`, on the MOC's main grid."""


@dataclass(frozen=True, eq=False, kw_only=True)
class BendLoad(PipeLoad):
    """The thrust along a bend's bisector. It is positive outwards."""

    bend: Bend
    steady: float
    lowest: float
    """It is negative where a vacuum pulls the bend inwards."""

    @property
    def spot(self) -> Spot:
        return Spot(self.bend.on, self.bend.chainage, None, self.time)

    def to_dict(self) -> dict[str, object]:
        place = {"pipe": self.bend.on, "chainage": self.bend.chainage, "angle": self.bend.angle}
        peak = {"max": self.peak, "max_range": [self.least_peak, self.peak], "time": self.time}
        return {**place, "steady": self.steady, **peak, "min": self.lowest}


@dataclass(frozen=True, eq=False, kw_only=True)
class LegLoad(PipeLoad):
    """The unbalanced force along a leg. Its history is positive towards the second bend."""

    first: Bend
    second: Bend
    length: float
    towards: Bend
    """The bend to which the peak pushes the leg. The peak itself has no sign."""
    is_resolved: bool
    """False if the peak depends on the steepness of a front, which the grid cannot show."""

    @property
    def spot(self) -> Spot:
        return Spot(self.towards.on, self.towards.chainage, None, self.time)

    def to_dict(self) -> dict[str, object]:
        return {
            "from": self.first.name,
            "to": self.second.name,
            "length": self.length,
            "max": self.peak,
            "max_range": [self.least_peak, self.peak],
            "time": self.time,
            "towards": self.towards.name,
            "resolved": self.is_resolved,
        }


@dataclass(frozen=True, eq=False)
class Forces:
    times: Floats = field(repr=False)
    bends: list[BendLoad]
    legs: list[LegLoad]
    undecided: list[list[str]]
    """Groups of bends that meet at a branch or round a loop. They have no leg between them."""
    reach: float
    """The longest reach of the grid (m) in the pipes that have bends."""
    is_complete: bool
    """False if the run stops early."""

    def to_dict(self) -> dict[str, object]:
        return {
            "bends": {load.bend.name: load.to_dict() for load in self.bends},
            "legs": [load.to_dict() for load in self.legs],
            "without_legs": self.undecided,
            "complete": self.is_complete,
        }
