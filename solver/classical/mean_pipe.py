"""The uniform pipe with the length, the travel time and the inertia of a line of sections."""

from collections.abc import Iterator

from ..base.units import LENGTH, VELOCITY
from .comparison_runs import Subject
from .formula import Formula, constant


def formulas(subject: Subject) -> Iterator[Formula]:
    line = subject.penstock
    if not line or line.is_uniform:
        return
    yield constant("mean_length", "Length", "L = Σl", line.length, LENGTH)
    yield constant("mean_wave_speed", "Wave speed", "a = L / Σ(l/a)", line.wave_speed, VELOCITY)
    yield constant("mean_diameter", "Bore", "D² = L / Σ(l/d²)", line.diameter, LENGTH)
    if flow := abs(subject.inflow(line.nodes[0])):
        yield constant("mean_velocity", "Velocity", "V = Σ(lv) / L", flow / line.area, VELOCITY)
