"""The stability of a case: its operating points, and the unstable ranges of its curves."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..base import CaseError, ShownInNotebooks
from ..base.progress import COMPILING, Progress, silent
from ..case.file import edit
from ..case.model import Case
from ..devices.flexible_valve import FlexibleValve
from ..modes.point_stability import PointStability, is_unstable, point_stability
from ..solving import steady_state
from ..verdict.result import Result
from .limit_cycle import Fate, fate_of
from .parallel_pumps import UnevenSharing, uneven_sharings
from .pump_speeds import SpeedStability, across_speeds
from .unstable_ranges import UnstableRanges, unstable_ranges


@dataclass(frozen=True, eq=False)
class Stability(ShownInNotebooks):
    case: Case
    points: list[PointStability]
    duty: PointStability
    """The operating point from which the run starts."""
    curves: dict[str, UnstableRanges]
    sharings: list[UnevenSharing] = field(default_factory=list)
    speeds: dict[str, SpeedStability] = field(default_factory=dict)
    """The stability across speeds of each pump that has a humped curve and a `speed`."""
    critical_deflections: dict[str, float | None] = field(default_factory=dict)
    fate: Fate | None = None
    """What an unstable duty point turns into. This and the deflections come from `deepen`."""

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
        return {
            "uneven_sharing": [sharing._asdict() for sharing in self.sharings],
            "operating_points": [point.to_dict() for point in self.points],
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
            curves[element.device.name] = unstable_ranges(result.steady, index)
    duty = points[result.operating_points.index(result.steady)]
    found = Stability(result.case, points, duty, curves)
    is_large = result.steady.network.graph.is_network
    if in_haste or is_large or not any(ranges.has_a_hump for ranges in curves.values()):
        return found
    speeds = {
        device.name: across_speeds(result.case, index, progress)
        for index, device in enumerate(result.case.devices)
        if device.pumping and "speed" in device.model_fields_set and not device.controlled
        if curves[device.name].has_a_hump
    }
    return replace(found, sharings=uneven_sharings(result), speeds=speeds)


def deepen(stability: Stability, progress: Progress = silent) -> Stability:
    """Add the slow parts: critical deflections, and the limit cycle of an unstable duty point."""
    case, duty = stability.case, stability.duty
    if duty.state.network.graph.is_network:
        return stability
    valves = [device for device in case.devices if isinstance(device, FlexibleValve)]
    deflections = {valve.name: critical_deflection(case, valve, progress) for valve in valves}
    fate = fate_of(case, duty, progress) if duty.word == "unstable" else None
    return replace(stability, critical_deflections=deflections, fate=fate)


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
