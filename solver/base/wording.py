"""The one place where a `Message` is put into words, in a case's units and its medium's terms.

The texts are in `resources/messages/LANGUAGE/`, whose README gives their syntax.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from ... import resources
from . import units
from .messages import Argument, Key, Measure, Message, Role
from .scale import Scale
from .unit_systems import counterpart
from .units import Dimension

UnitSystem = Literal["SI", "US"]
Template = str | Mapping[str, str]
"""A text, or one for each plural form."""

SYSTEMS: dict[UnitSystem, tuple[str, ...]] = {
    "SI": (
        *("kN", "N", "MN", "m", "m2", "m3", "L", "m/s", "m/s2", "kg", "kg m2", "kg/m3"),
        *("L/s", "m3/s", "m3/h", "L/min", "bar", "kPa", "MPa", "kW", "MW", "s2/m5"),
    ),
    "US": (
        *("lbf", "kip", "ft", "ft2", "ft3", "gal", "ft/s", "ft/s2", "lb", "lb ft2", "lb/ft3"),
        *("gpm", "ft3/s", "psi", "hp", "s2/ft5"),
    ),
}
"""The units that results are shown in. Of each dimension, the first is the usual one."""
_IN_BOTH_SYSTEMS = ("V", "kV", "mV", "mA", "A", "kA", "µA", "rpm", "deg")
_THERMOMETERS = {"SI": Scale("", "°C", 1, 273.15), "US": Scale("", "°F", 5 / 9, 459.67 * 5 / 9)}
_SMALL_VOLUME = 0.1  # m³

_PLACEHOLDER = re.compile(r"\{(?P<name>-?[A-Za-z_]+)(?::(?P<styles>[a-z ]+))?\}")
_SEPARATORS = {"and": ", ", "or": ", ", "commas": ", ", "semicolons": "; ", "lines": "\n"}


@dataclass(frozen=True)
class Wording:
    """The units and terms in which to speak of one case. The defaults suit water, in SI."""

    system: UnitSystem = "SI"
    written: Mapping[str, int] = field(default_factory=dict, hash=False, repr=False)
    """How often the case's file uses each unit."""
    head: Dimension = units.LENGTH
    flow: Dimension = units.FLOW
    chainage: Dimension = units.LENGTH
    terms: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The medium's own word for each hydraulic one that it replaces."""
    weight: float = 9810.0
    """The pressure (Pa) of one unit of head."""
    pressure_unit: str | None = None
    """The unit of the case's limits, if pressures are to be quoted in it. It may be a length."""
    language: str = "en"
    is_chosen: bool = False
    """Whether the user has chosen the system, so that it overrules a measure's own unit too."""

    def in_system(self, system: str | None) -> "Wording":
        """The wording in a system that the user has chosen, which overrules the file's units."""
        return (
            replace(self, system=system, pressure_unit=None, is_chosen=True)
            if system in SYSTEMS
            else self
        )

    def say(self, argument: Argument) -> str:
        """Put a message, or any value that may stand in one, into words.

        >>> Wording("US").say(Message("place.along", chainage=Measure.length(381), pipe="main"))
        '1250 ft along "main"'
        """
        return self._styled(argument, ())

    def fill(self, template: str, **arguments: Argument) -> str:
        """Fill a text of the program's own, such as the label `"Add {-pipe}"`."""

        def filled(match: re.Match[str]) -> str:
            name, styles = match["name"], (match["styles"] or "").split()
            return self.term(name[1:]) if name[0] == "-" else self._styled(arguments[name], styles)

        return _PLACEHOLDER.sub(filled, template)

    def term(self, name: str) -> str:
        """The medium's name for a hydraulic term or key: in a bar, `Head` is `Force`."""
        own = "_".join(self.terms.get(word.lower(), word) for word in name.split("_"))
        return _capital(own) if name[:1].isupper() else own

    def scale(self, kind: Role | Dimension, name: str = "", among: Sequence[str] = ()) -> Scale:
        """The unit of this system that the case uses most, of all or `among` some."""
        match kind := self._resolved(kind):
            case Role.PRESSURE_HEAD:
                return self._gauge(name)
            case Role.BORE:
                return _in_unit(name, units.LENGTH, "in" if self.system == "US" else "mm")
            case Role.MODULUS:
                return _in_unit(name, units.PRESSURE, "psi" if self.system == "US" else "GPa")
            case Role.PERCENT:
                return _in_unit(name, units.RATIO, "%")
            case units.FREQUENCY:
                return _in_unit(name, units.FREQUENCY, "Hz")
        assert isinstance(kind, Dimension)
        system = SYSTEMS[self.system] + _IN_BOTH_SYSTEMS
        choices = [unit for unit in among or system if unit in kind.units and unit in system]
        unit = max(choices, key=lambda unit: self.written.get(unit, 0), default=kind.si)
        return _in_unit(name, kind, unit)

    def scale_for(self, measure: Measure) -> Scale:
        """The scale of one number. A small volume or a brief time takes a small unit."""
        value, kind = abs(measure.value), self._resolved(measure.kind)
        if kind is units.TEMPERATURE:
            return _THERMOMETERS[self.system]
        unit = measure.unit and counterpart(measure.unit, self.system if self.is_chosen else None)
        if unit is not None and (size := self._size(unit, measure.kind)):
            return Scale("", unit, size)
        if kind is units.VOLUME and value < _SMALL_VOLUME:
            return self.scale(kind, among=("gal", "L"))
        if kind is units.FREQUENCY and value >= 1e4:
            unit = units.prefixed(value, units.FREQUENCY, ("kHz", "MHz", "GHz"))
            return _in_unit("", units.FREQUENCY, unit)
        if kind is units.TIME and 0 < value < 1e-3:
            return _in_unit("", units.TIME, units.prefixed(value, units.TIME, ("ms", "µs", "ns")))
        return self.scale(kind)

    def _resolved(self, kind: Role | Dimension) -> Role | Dimension:
        """The dimension of a role that only the medium decides."""
        dimensions = {Role.HEAD: self.head, Role.FLOW: self.flow, Role.CHAINAGE: self.chainage}
        return dimensions.get(kind, kind) if isinstance(kind, Role) else kind

    def _gauge(self, name: str) -> Scale:
        """Gauge pressures are known to about a centimetre of head."""
        if self.head is not units.LENGTH:
            return self.scale(self.head, name)
        unit = self.pressure_unit or self.scale(units.PRESSURE).unit
        size = self._size(unit, Role.PRESSURE_HEAD) or 1.0
        return Scale(name, unit, size, decimals=2 + round(math.log10(size)))

    def _size(self, unit: str, kind: Role | Dimension) -> float | None:
        """One `unit` in SI, or None if it does not measure that kind. A head may be a pressure."""
        if kind in (Role.HEAD, Role.PRESSURE_HEAD):
            is_pressure = units.canonical(unit) in units.PRESSURE.units
            if not is_pressure and (size := units.size_of(unit, self.head)):
                return size
            return (units.size_of(unit, units.PRESSURE) or 0) / self.weight
        if not isinstance(kind := self._resolved(kind), Dimension):
            kind = {Role.BORE: units.LENGTH, Role.PERCENT: units.RATIO}.get(kind, units.PRESSURE)
        return units.size_of(unit, kind)

    def _styled(self, argument: Argument, styles: Sequence[str]) -> str:
        text = self._text(getattr(argument, "message", argument), styles)
        text = text.replace("_", " ") if "words" in styles else text
        text = _capital(text) if "capital" in styles else text
        return f" {text}" if text and "spaced" in styles else text

    def _text(self, argument: Argument, styles: Sequence[str]) -> str:
        match argument:
            case None:
                return ""
            case Message():
                return self.fill(self._template(argument), **dict(argument.arguments))
            case Measure():
                scale = self.scale_for(argument)
                scale = replace(scale, unit="") if "bare" in styles else scale
                value = scale.to_side(argument.value, argument.digits, argument.side)
                return scale.text(value, argument.digits)
            case Key():
                return self._text(self.term(argument.name), styles)
            case str():
                return f'"{argument}"' if "quoted" in styles else argument
            case Sequence():
                return self._listed(argument, styles)
            case float():
                raise TypeError(f"{argument} must be a Measure, to stand in a message")
        return f"{argument:,}" if "grouped" in styles else str(argument)

    def _listed(self, items: Sequence[Argument], styles: Sequence[str]) -> str:
        own = [style for style in styles if style in ("quoted", "bare")]
        texts = [text for item in items if (text := self._styled(item, own))]
        joint = next((style for style in styles if style in _SEPARATORS), None)
        separator = _SEPARATORS[joint] if joint else " "
        if joint not in ("and", "or") or len(texts) < 2:
            return separator.join(texts)
        others, last = separator.join(texts[:-1]), texts[-1]
        pair = Message("list.and" if joint == "and" else "list.or", others=others, last=last)
        return self.say(pair)

    def _template(self, message: Message) -> str:
        group, name = message.id.split(".")
        template = catalogue(self.language, group)[name]
        if isinstance(template, str):
            return template
        form = {0: "zero", 1: "one"}.get(message["count"], "other")  # pyright: ignore
        return template.get(form, template["other"])


def catalogue(language: str, group: str) -> Mapping[str, Template]:
    """The texts of the messages whose ids start with `group`."""
    return resources.table(f"messages/{language}/{group}")


def _in_unit(name: str, dimension: Dimension, unit: str) -> Scale:
    return Scale(name, unit, dimension.units[unit])


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
