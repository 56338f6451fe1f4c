"""The uniform pipe with the length, the travel time and the inertia of a line of sections."""

from collections.abc import Iterator

from ..base import Message
from ..base.units import LENGTH, VELOCITY
from .formula import Formula, constant
from .subject import Subject


def formulas(subject: Subject) -> Iterator[Formula]:
    line = subject.penstock
    if not line or line.is_uniform:
        return
    yield constant("mean_length", Message("formula.mean_length"), "L = Σl", line.length, LENGTH)
    name = Message("formula.mean_wave_speed")
    yield constant("mean_wave_speed", name, "a = L / Σ(l/a)", line.wave_speed, VELOCITY)
    name = Message("formula.mean_diameter")
    yield constant("mean_diameter", name, "D² = L / Σ(l/d²)", line.diameter, LENGTH)
    if flow := abs(subject.inflow(line.nodes[0])):
        name = Message("formula.mean_velocity")
        yield constant("mean_velocity", name, "V = Σ(lv) / L", flow / line.area, VELOCITY)
