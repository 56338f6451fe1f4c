"""The Campbell diagram: a pump's orders against the line's natural frequencies, over its speed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..base import Measure, Message
from ..case.model import Case
from ..devices.parts.shaft import Shaft
from ..steady import SteadyState
from .crossings import Crossing, crossings, margin_of
from .excitations import Excitation, main_harmonics, of_impeller, shaft_of
from .linear_line import linear_line
from .response import beyond_plane_waves

OVERSPEED = 1.25
"""How far the diagram goes, over the greatest speed."""
_MOST_DRAWN = 40  # modes. More would be a grey band
_KEPT = 3  # crossings of one order, where there are more modes than that


class NaturalFrequency(NamedTuple):
    frequency: float
    damping_ratio: float | None


@dataclass(frozen=True, eq=False)
class Campbell:
    device: str
    shaft: Shaft
    orders: list[Excitation]
    modes: list[NaturalFrequency]
    """All that the diagram spans, or if they are dense, only those of the `crossings`."""
    spacing: float | None
    """How far apart the modes lie (Hz), if they are too dense to be listed."""
    crossings: list[Crossing]
    """By rising speed. Among dense modes, these are the gravest near the range of speed."""
    margin: float
    warnings: list[Message]

    def speed_of(self, crossing: Crossing) -> float:
        """The speed of the shaft (rad/s) at a crossing."""
        return math.tau * crossing.frequency / crossing.excitation.order

    def is_in_reach(self, crossing: Crossing) -> bool:
        """Whether it lies in the range of speed, or within the margin of that."""
        return crossing.separation <= self.margin

    def to_dict(self) -> dict[str, object]:
        def bounded(value: float) -> float | None:
            return value if math.isfinite(value) else None

        return {
            "device": self.device,
            "rated_speed": self.shaft.rated_speed,
            "speeds": [self.shaft.rated_speed * share for share in self.shaft.speed_range],
            "orders": [each.order for each in self.orders],
            "modes": [mode._asdict() for mode in self.modes],
            "mode_spacing": self.spacing,
            "margin": self.margin,
            "crossings": [
                {
                    "order": each.excitation.order,
                    "speed": self.speed_of(each),
                    "frequency": each.frequency,
                    "damping_ratio": each.damping_ratio,
                    "magnification": bounded(each.magnification),
                    "swing": bounded(each.swing) if each.excitation.is_simulated else None,
                    "separation": each.separation,
                    "resonates": each.is_a_warning,
                }
                for each in self.crossings
            ],
        }


def campbell(case: Case, state: SteadyState, index: int) -> Campbell:
    """The diagram of one of the elements, which has a shaft. The modes are those of the `state`."""
    line, device, margin = linear_line(state), state.network.elements[index].device, margin_of(case)
    shaft = shaft_of(state.network.elements[index])
    assert shaft
    orders = [*of_impeller(index, line)]
    orders = orders or [e for e in main_harmonics(state.network, line) if e.element == index]
    fastest = OVERSPEED * shaft.speed_range[1] * shaft.rated_frequency
    top = max((each.order for each in orders), default=1) * fastest
    is_dense, found = top / line.spacing > _MOST_DRAWN, list[Crossing]()
    for each in orders:
        near = crossings(each, line, margin, None if is_dense else (0, each.order * fastest))
        near.sort(key=lambda crossing: crossing.gravity, reverse=True)
        found += near[:1] + [c for c in near[1:_KEPT] if c.is_a_warning] if is_dense else near
    found.sort(key=lambda crossing: crossing.frequency / crossing.excitation.order)
    modes = {f"{c.frequency:.6g}": NaturalFrequency(c.frequency, c.damping_ratio) for c in found}

    warnings = [*beyond_plane_waves(case, max((each.band[1] for each in orders), default=0))]
    if device.pumping and not shaft.vanes:
        warnings.append(Message("resonance.no_vanes", device=device.name))
    if is_dense:
        warnings.append(Message("resonance.dense", spacing=Measure.frequency(line.spacing, 2)))
    listed = sorted(modes.values(), key=lambda mode: mode.frequency)
    spacing = line.spacing if is_dense else None
    return Campbell(device.name, shaft, orders, listed, spacing, found, margin, warnings)
