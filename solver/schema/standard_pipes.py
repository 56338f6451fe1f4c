"""The catalogue of standard pipes in pipes.toml: finding a pipe in it, and the nearest to one.

No result depends on the catalogue. Picking a pipe writes its ordinary keys into the case.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from ... import resources
from ..base import CaseError, units
from ..base.wording import UnitSystem
from .fields import Site, kind_of
from .pipe import Pipe
from .tables import Section

KEYS_OF_SIZE = ("outer_diameter", "sdr", "wall", "diameter")
RATINGS = ("rating", "surge_rating", "collapse_rating")
KEYS_OF_CLASS = (*KEYS_OF_SIZE, "wave_speed", *RATINGS)
"""The keys of a pipe that hold for one size and class only."""
KEYS_OF_MATERIAL = (
    *(*KEYS_OF_CLASS, "modulus", "poisson_ratio", "creep", "ovality"),
    *("roughness", "friction_factor", "hazen_williams", "fatigue_strength", "fatigue_exponent"),
)
"""The keys of a pipe that hold for one material only."""

_UNITS: dict[UnitSystem, tuple[str, str]] = {"SI": ("mm", "bar"), "US": ("in", "psi")}
_SAME_DIAMETER, _SAME_WALL = 0.003, 0.02  # makers' tables round a wall up
_SAME_CLASS = 0.98  # a bore or a rating that is this share of another is no step down
_MUCH_WIDER = 1.6
_STEEL_STRESS = 100e6  # Pa: about half the yield of the usual grades, less the wall's tolerance


@dataclass(frozen=True, eq=False)
class Series:
    """The pipes of one material and one standard. pipes.toml explains the fields."""

    standard: str
    materials: Sequence[str]
    source: str
    usual: str
    size: str
    sizes: Sequence[float | str]
    classes: Sequence[dict[str, Any]]
    system: UnitSystem | None = None
    is_rated_by_sdr: bool = False
    advice: str = ""
    outside: Sequence[float] = ()
    lining: Sequence[float] = ()
    tolerance: Sequence[float] = ()

    @cached_property
    def pipes(self) -> dict[str, list["StandardPipe"]]:
        """The pipes of each size from the smallest on, and within a size from the thinnest."""
        return {
            self.size.format(size): sorted(self._pipes_of(row), key=lambda pipe: pipe.wall)
            for row, size in enumerate(self.sizes)
        }

    def _pipes_of(self, row: int) -> Iterator["StandardPipe"]:
        """The pipes of one size. Classes that have the same wall are one pipe with two names."""
        length_unit, pressure_unit = _UNITS[self.system or "US"]
        metres, pascals = units.LENGTH.units[length_unit], units.PRESSURE.units[pressure_unit]
        size, by_wall = self.sizes[row], dict[float, list[dict[str, Any]]]()
        outside = float((self.outside or self.sizes)[row])
        lining, tolerance = (each[row] if each else 0 for each in (self.lining, self.tolerance))
        for each in self.classes:
            if "sdr" in each and each["range"][0] <= size <= each["range"][1]:
                by_wall[outside / each["sdr"]] = [each]
            elif "walls" in each and each["walls"][row]:
                by_wall.setdefault(each["walls"][row] + tolerance, []).append(each)
        for wall, classes in by_wall.items():
            names, first = tuple(each["name"] for each in classes), classes[0]
            sizes = outside * metres, wall * metres, lining * metres
            pressure = first.get("pressure", 0) * pascals or None
            yield StandardPipe(
                self, self.size.format(size), names, *sizes, first.get("sdr"), pressure
            )

    def of_pressure(self, size: str, pressure: float | None) -> "StandardPipe":
        """The lightest pipe of a size that bears a pressure (Pa), or else the strongest.

        Where the pressure or the pipes' ratings are unknown, it is no lighter than the usual class.
        """
        pipes = self.pipes[size]
        if not (pressure and pipes[0].pressure):
            usual = next(each for each in self.classes if each["name"] == self.usual)
            by_name = (pipe.strength for pipe in pipes if self.usual in pipe.names)
            pascals = units.PRESSURE.units[_UNITS[self.system or "US"][1]]
            pressure = max(pressure or 0, next(by_name, usual.get("pressure", 0) * pascals))
        return next((p for p in pipes if p.strength >= _SAME_CLASS * pressure), pipes[-1])


@dataclass(frozen=True)
class StandardPipe:
    """One size and class of a series, in SI units."""

    series: Series
    size: str
    names: tuple[str, ...]
    """The names of its class. A steel pipe may have two, such as STD and Sch 40."""
    outside: float
    wall: float
    lining: float
    sdr: float | None
    pressure: float | None
    """The pressure (Pa) of its class. Steel has none, since that depends on its grade."""

    @property
    def bore(self) -> float:
        return self.outside - 2 * (self.wall + self.lining)

    @property
    def class_name(self) -> str:
        ratio = [f"{'SDR' if self.series.system == 'SI' else 'DR'} {self.sdr}"] if self.sdr else []
        return ", ".join((*self.names, *ratio))

    @property
    def title(self) -> str:
        return f"{self.size}, {self.class_name}"

    @property
    def strength(self) -> float:
        """The pressure (Pa) that ranks pipes. For steel it is Barlow's, which is no rating."""
        return self.pressure or 2 * _STEEL_STRESS * self.wall / self.outside

    def written(self, system: UnitSystem) -> dict[str, object]:
        """Its keys in a case whose units are of that system.

        A lined pipe is given by its bore, since the lining narrows it but is no part of the wall.
        """
        unit, pressure_unit = _UNITS[self.series.system or system][0], _UNITS[system][1]

        def length(metres: float) -> str:
            return f"{units.rounded(metres / units.LENGTH.units[unit], 4)} {unit}"

        size = {"diameter": self.bore} if self.lining else {"outer_diameter": self.outside}
        keys: dict[str, object] = {key: length(value) for key, value in size.items()}
        keys |= {"sdr": self.sdr} if self.sdr else {"wall": length(self.wall)}
        if self.pressure and not self.series.is_rated_by_sdr:
            rating = units.rounded(self.pressure / units.PRESSURE.units[pressure_unit], 4)
            keys["rating"] = f"{rating} {pressure_unit}"
        return keys

    def in_size(self, series: Series, size: str) -> "StandardPipe":
        """The pipe of this class in another size, or else the lightest that is as strong."""
        same = (pipe for name in self.names for pipe in series.pipes[size] if name in pipe.names)
        return next(same, None) or series.of_pressure(size, self.strength)


def _catalogue() -> dict[str, Any]:
    return resources.table("pipes")


@cache
def all_series() -> tuple[Series, ...]:
    return tuple(Series(**table) for table in _catalogue()["series"])


def material_titles() -> dict[str, str]:
    """The name of each material in the trade, in the order in which they are offered."""
    return _catalogue()["titles"]


def series_of(material: str | None, system: UnitSystem = "SI") -> list[Series]:
    """The series of a material. Those that are usual in a system of units come first."""
    found = (series for series in all_series() if material in series.materials)
    return sorted(found, key=lambda series: series.system not in (system, None))


def _pipes_of(material: str | None) -> Iterator[StandardPipe]:
    return (pipe for each in series_of(material) for size in each.pipes.values() for pipe in size)


def identified(material: str | None, bore: float, wall: float | None) -> StandardPipe | None:
    """The standard pipe of a material that has that bore and wall (m), if there is one.

    >>> pipe = identified("pe100", 0.2204, 0.0148)
    >>> pipe.size, pipe.class_name
    ('250 mm', 'PN 10, SDR 17')
    """
    alike = (
        pipe
        for pipe in _pipes_of(material)
        if math.isclose(pipe.bore, bore, rel_tol=_SAME_DIAMETER)
        and math.isclose(pipe.wall, wall or 0, rel_tol=_SAME_WALL)
    )
    return min(alike, key=lambda pipe: abs(pipe.bore - bore), default=None)


def standard_of(pipe: Section) -> StandardPipe | None:
    """The standard pipe that a pipe of a case is, or None if it is a custom one."""
    return identified(pipe.material, pipe.diameter, pipe.wall) if isinstance(pipe, Pipe) else None


def of_diameter(material: str | None, outside: float | None) -> StandardPipe | None:
    """A standard pipe of any class that has that outside diameter (m), if there is one."""
    pipes, size = _pipes_of(material), outside or 0
    return next((p for p in pipes if math.isclose(p.outside, size, rel_tol=_SAME_DIAMETER)), None)


def nearest(
    material: str, bore: float, pressure: float | None, system: UnitSystem
) -> StandardPipe | None:
    """The least standard pipe with that bore (m) and pressure (Pa), or the strongest of that bore.

    There is none if the bore is beyond the material's sizes, or far below them.

    >>> pipe = nearest("ductile_iron", 0.2206, 10e5, "SI")
    >>> pipe.size, pipe.class_name
    ('DN 250', 'C40')
    """
    for series in series_of(material, system):
        pipes = (series.of_pressure(size, pressure) for size in series.pipes)
        pipe = next((pipe for pipe in pipes if pipe.bore >= _SAME_CLASS * bore), None)
        if pipe and pipe.bore < _MUCH_WIDER * bore:
            return pipe
    return None


def material_named(written: object) -> str | None:
    """The material that a written value names, such as `pe` for "HDPE", if it names one."""
    with suppress(CaseError):
        return kind_of(Pipe, "material").read(written, Site())
    return None


def are_one_material(first: str | None, second: str | None) -> bool:
    """Whether two names mean the same material, as `pe` and `pe100` do."""
    return first == second or any({first, second} <= {*each.materials} for each in all_series())
