"""A valve's characteristic: its capacity against its stroke."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from ... import resources
from ..base import CaseError, Key, Message, units
from .fields import Choice, Kind, Quantity, Site, Text, check_keys
from .point_lists import read_pairs

COEFFICIENTS = Choice(("Kv", "Cv", "K"))


class Stroke(Quantity):
    """A fraction of a valve's travel. As an angle, the full travel is 90° from shut."""

    def conversion(self, unit: str, site: Site) -> tuple[float, float]:
        if size := units.ANGLE.units.get("deg" if unit in _DEGREES else unit):
            return size / (math.pi / 2), 0.0
        return super().conversion(unit, site)


STROKE = Stroke(units.RATIO, "not negative")
_DEGREES = ("°", "degree", "degrees")
_WATER = 1000.0  # kg/m³, to which Kv and Cv refer


@dataclass(frozen=True)
class Capacity:
    """Strokes from shut upwards, and the capacity at each, joined by straight lines."""

    strokes: tuple[float, ...]
    capacities: tuple[float, ...]
    """The flow (m³/s) under one metre of head. For a typical valve, a fraction of its rated flow.
    """
    typical: str | None = None
    by_velocity: bool = False
    """Whether the losses were given in velocity heads, and so depend on a bore."""


@cache
def typical_capacities() -> dict[str, Capacity]:
    table = dict(resources.table("valves"))
    strokes = tuple(table.pop("stroke"))
    return {name: Capacity(strokes, tuple(values), name) for name, values in table.items()}


class CapacityOf(Kind):
    """Reads a typical valve's name, or `{ coefficient = "Kv", stroke = "%", points = [...] }`."""

    def read(self, written: object, site: Site) -> Capacity:
        if not isinstance(written, dict):
            return typical_capacities()[Choice(tuple(typical_capacities())).read(written, site)]
        check_keys(written, ("coefficient", "stroke", "points"))
        if "coefficient" not in written:
            raise CaseError(Message("points.no_coefficient"))
        coefficient = COEFFICIENTS.read(written["coefficient"], site)
        values = Quantity(units.RATIO, "positive" if coefficient == "K" else "not negative")
        unit = Text().read(written.get("stroke", ""), site)
        rows = sorted(read_pairs(written.get("points"), (STROKE, values), (unit, ""), site))
        if rows[-1][0] > 1 + 1e-9:
            raise CaseError(Message("points.stroke_past_open"))
        if any(a[0] == b[0] for a, b in pairwise(rows)):
            raise CaseError(Message("points.repeated", column=Key("stroke")))
        points = [(stroke, capacity(coefficient, value, site)) for stroke, value in rows]
        strokes, capacities = zip(*([(0.0, 0.0)] * (rows[0][0] > 0) + points), strict=True)
        return Capacity(strokes, capacities, by_velocity=coefficient == "K")


def capacity(coefficient: str, value: float, site: Site) -> float:
    """The flow (m³/s) under one metre of head, from a valve's coefficient.

    Kv is in m³/h under 1 bar, Cv in US gpm under 1 psi, and K is the loss in velocity heads.
    """
    if coefficient == "K":
        return site.area * math.sqrt(2 * site.gravity / value)
    flow, pressure = ("m3/h", "bar") if coefficient == "Kv" else ("gpm", "psi")
    metre = _WATER * site.gravity / units.PRESSURE.units[pressure]
    return value * units.FLOW.units[flow] * math.sqrt(metre)
