"""The remedies that the search tries, one file each, and the pairs of them that make sense."""

from collections.abc import Iterable, Iterator

from ...base import Message
from ...case.model import Case
from ..remedy import Purchase, Remedy
from .air_valves import AirValvesRemedy
from .bladder import BladderRemedy
from .feed_tank import FeedTankRemedy
from .flywheel import FlywheelRemedy
from .non_slam_valve import NonSlamValveRemedy
from .relief_valve import ReliefValveRemedy
from .slower_closure import SlowerClosureRemedy
from .vessel import VesselRemedy

ALONE: tuple[type[Remedy], ...] = (
    VesselRemedy,
    SlowerClosureRemedy,
    BladderRemedy,
    FlywheelRemedy,
    AirValvesRemedy,
    FeedTankRemedy,
    ReliefValveRemedy,
    NonSlamValveRemedy,
)
PAIRS: tuple[tuple[type[Remedy], ...], ...] = (
    (VesselRemedy, NonSlamValveRemedy),
    (VesselRemedy, SlowerClosureRemedy),
    (VesselRemedy, FeedTankRemedy),
    (FlywheelRemedy, FeedTankRemedy),
    (VesselRemedy, AirValvesRemedy),
    (FlywheelRemedy, AirValvesRemedy),
    (ReliefValveRemedy, AirValvesRemedy),
)
"""The first of a pair is made as small as the second lets it be. The slowest to check come last."""
NONE = "none"
"""The kind of the scenario that keeps a line as it was, once an option has been adopted."""

_AND = "+"


def kind_of(remedies: Iterable[Remedy]) -> str:
    return _AND.join(remedy.kind for remedy in remedies)


def title_of(kind: str) -> Message:
    first, *others = (remedy.title for remedy in _parts(kind))
    pair = Message("protect.pair", first=first, second=others[0]) if others else first
    return Message("protect.title", title=pair)


def purchases_of(kind: str, case: Case) -> Iterator[Purchase]:
    """What one scenario's case has of a remedy or a pair. Of an unknown kind it has nothing."""
    return (purchase for remedy in _parts(kind) for purchase in remedy.purchases(case))


def _parts(kind: str) -> list[type[Remedy]]:
    return [remedy for part in kind.split(_AND) for remedy in ALONE if remedy.kind == part]
