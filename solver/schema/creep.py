"""The creep of a plastic pipe wall under sustained pressure, as Kelvin-Voigt elements."""

from ..base import CaseError, Message, units
from .fields import Kind, Quantity, Site
from .point_lists import read_pairs

TYPICAL = "typical"
Elements = tuple[tuple[float, float], ...]
"""The retardation time (s) and the compliance (1/Pa) of each Kelvin-Voigt element."""

_PE = (0.05, 1.057e-10), (0.5, 1.054e-10), (1.5, 0.9051e-10), (5, 0.2617e-10), (10, 0.7456e-10)
_PVC = ((0.05, 0.225e-10),)
_SHORT_TERM = 3.0  # s
_MOST_ELEMENTS, _MOST_COMPLIANCE = 12, 1e-7
CREEP_COLUMNS = Quantity(units.TIME, "positive"), Quantity(units.RATIO, "not negative")


def typical_creep(material: str | None) -> Elements | None:
    """Typical elements, as recalled from Covas (2005) for PE and Soares (2008) for PVC.

    A wall with no named material is taken for PE.
    """
    if material is None or material.startswith("pe"):
        return _PE
    return _PVC if material == "pvc" else None


def short_term_modulus(instantaneous: float, elements: Elements) -> float:
    """The modulus (Pa) of a wall once the first seconds of its creep are over."""
    return 1 / (1 / instantaneous + sum(each for time, each in elements if time <= _SHORT_TERM))


class CreepOf(Kind):
    """Reads `[[seconds, 1/Pa], ...]`, or `"typical"`."""

    def read(self, written: object, site: Site) -> Elements | str:
        if isinstance(written, str) and written.strip().lower() == TYPICAL:
            return TYPICAL
        if not isinstance(written, list):
            raise CaseError(Message("pipe_table.not_creep"))
        elements = read_pairs(written, CREEP_COLUMNS, ("", ""), site)
        if (count := len(elements)) > _MOST_ELEMENTS:
            fault = Message("pipe_table.too_many_creep_elements", count=count, most=_MOST_ELEMENTS)
            raise CaseError(fault)
        if any(compliance > _MOST_COMPLIANCE for _, compliance in elements):
            raise CaseError(Message("pipe_table.creep_too_soft"))
        return elements
