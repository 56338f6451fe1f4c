"""The stability of a case: its operating points, and the unstable ranges of its curves."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..base import CaseError, Message, ShownInNotebooks
from ..base.progress import COMPILING, Progress, silent
from ..case.file import edit
from ..case.model import Case
from ..devices.flexible_valve import FlexibleValve
from ..modes.near_limit import NearLimit, near_limit
from ..modes.point_stability import PointStability, is_unstable, point_stability
from ..solving import steady_state
from ..verdict.result import Result
from .causes import cause_of, feeder
from .limit_cycle import Fate, fate_of
from .parallel_pumps import UnevenSharing, uneven_sharings
from .pump_speeds import SpeedStability, across_speeds
from .regions import MapRegion, Standing
from .unstable_ranges import UnstableRanges, unstable_ranges


@dataclass(frozen=True, eq=False)
class Stability(ShownInNotebooks):
    case: Case
    points: list[PointStability]
    duty: PointStability
    """The operating point from which the run starts."""
    curves: dict[str, UnstableRanges]
    region: MapRegion
    """The region of the map in which the duty point lies."""
    near_limits: list[NearLimit | None]
    """For each operating point, what makes it marginal."""
    cause: Message | None
    """Why the duty point is unstable."""
    sharings: list[UnevenSharing] = field(default_factory=list)
    speeds: dict[str, SpeedStability] = field(default_factory=dict)
    """The stability across speeds of each humped pump with a `speed`. `deepen` adds the others."""
    critical_deflections: dict[str, float | None] = field(default_factory=dict)
    fate: Fate | None = None
    """What an unstable duty point turns into. This and the deflections come from `deepen`."""

    @property
    def near_limit(self) -> NearLimit | None:
        return self._limit_of(self.duty)

    @property
    def word(self) -> str:
        return self.word_of(self.duty)

    def word_of(self, point: PointStability) -> str:
        """The verdict on an operating point: stable, neutral, marginal or unstable."""
        return "marginal" if self._limit_of(point) else point.word

    def _limit_of(self, point: PointStability) -> NearLimit | None:
        pairs = zip(self.points, self.near_limits, strict=True)
        return next(limit for each, limit in pairs if each is point)

    def matches(self, result: Result) -> bool:
        """Whether a result has the same devices, and as many operating points."""
        mine, its = ([device.name for device in case.devices] for case in (self.case, result.case))
        return mine == its and len(self.points) == len(result.operating_points)

    def to_dict(self) -> dict[str, object]:
        """What `bergeron stability --json` prints."""
        curves = {name: ranges.to_dict() for name, ranges in self.curves.items()}
        pumps = [d.name for d in self.case.devices if d.pumping and d.name in curves]
        for name, deflection in self.critical_deflections.items():
            curves[name]["critical_deflection"] = deflection
        for name, speeds in self.speeds.items():
            curves[name]["least_safe_speed"] = speeds.least
        deciding = self.duty.deciding and self.duty.deciding.to_dict()
        if deciding:
            index, cause = feeder(self.duty), self.cause and self.case.wording.say(self.cause)
            device = None if index is None else self.case.devices[index].name
            deciding |= {"device": device, "cause": cause}
        return {
            "region": self.region.key,
            "marginal": self.near_limit is not None,
            "near_limit": self.near_limit and self.near_limit.to_dict(),
            "deciding_mode": deciding,
            "uneven_sharing": [sharing._asdict() for sharing in self.sharings],
            "operating_points": [
                point.to_dict() | {"marginal": self.word_of(point) == "marginal"}
                for point in self.points
            ],
            **(curves[pumps[0]] if pumps else {}),
            "curves": curves,
            "modes": [mode._asdict() for mode in self.duty.modes],
            "fate": self.fate and self.fate.to_dict(self.case.wording),
        }


def analyse(result: Result, progress: Progress = silent, in_haste: bool = False) -> Stability:
    """Judge each operating point and each curve. `in_haste` skips other speeds and sharings.

    A device that a control moves does not keep to one curve, and so has no unstable ranges.
    """
    from ..modes.roots import find_modes

    progress("Stability" if find_modes.is_ready else COMPILING, 0)
    points = [point_stability(state) for state in result.operating_points]
    curves = {}
    for index, element in enumerate(result.steady.network.elements):
        progress("Stability", index / len(result.case.devices))
        if element.device.may_be_multivalued and not element.device.controlled:
            curves[element.device.name] = unstable_ranges(result.steady, index, progress)
    duty = points[result.operating_points.index(result.steady)]
    limits = []
    for point in points:
        progress("Stability", 1)
        limit = None if point.word == "unstable" else near_limit(point.state)
        limits.append(limit.narrowed if limit and point is duty else limit)
    region = Standing(result.steady).region
    found = Stability(result.case, points, duty, curves, region, limits, cause_of(duty))
    is_large = result.steady.network.graph.is_network
    if in_haste or is_large or not any(ranges.has_a_hump for ranges in curves.values()):
        return found
    speeds = {
        device.name: across_speeds(result.case, index, True, progress)
        for index, device in enumerate(result.case.devices)
        if device.pumping and "speed" in device.model_fields_set and not device.controlled
        if curves[device.name].has_a_hump
    }
    return replace(found, sharings=uneven_sharings(result), speeds=speeds)


def deepen(stability: Stability, progress: Progress = silent) -> Stability:
    """Add the slow parts: critical deflections, other speeds, and the limit cycle."""
    case, duty = stability.case, stability.duty
    if duty.state.network.graph.is_network:
        return stability
    valves = [device for device in case.devices if isinstance(device, FlexibleValve)]
    deflections = {valve.name: critical_deflection(case, valve, progress) for valve in valves}
    speeds = dict(stability.speeds)
    for name, ranges in stability.curves.items():
        pumping = case.devices[ranges.element].pumping
        if pumping and pumping.speed.first and name not in speeds:
            speeds[name] = across_speeds(case, ranges.element, ranges.has_a_hump, progress)
    runs_show_it = duty.word == "unstable" and not duty.pumps_trade_flow
    fate = fate_of(case, duty, progress) if runs_show_it else None
    return replace(stability, critical_deflections=deflections, speeds=speeds, fate=fate)


def critical_deflection(case: Case, valve: FlexibleValve, progress: Progress) -> float | None:
    """The least deflection at which the line is unstable, with all else as it is."""

    def unstable(deflection: float) -> bool:
        progress("Critical deflection", 0.5)
        try:
            state = steady_state(edit(case, f"{valve.name}.deflection", deflection))
        except CaseError:  # the valve can no longer pass what it must
            return False
        return is_unstable(state)

    rigid = steady_state(edit(case, f"{valve.name}.deflection", 0))
    shutting = valve.shutting_deflection(rigid.nodes[valve.node].head, case.site_of(valve))
    if shutting is None or unstable(0.0):
        return None
    trials = np.linspace(0, shutting, 50).tolist()
    high = next((deflection for deflection in trials[1:] if unstable(deflection)), None)
    if high is None:
        return None
    low = high - trials[1]
    while high - low > 1e-7 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if unstable(middle) else (middle, high)
    return high
