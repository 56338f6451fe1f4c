"""The kinds of value that a case's tables hold, and how each is read.

A field's kind sits in its annotation, where both the validation and the window's forms find it.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, TypeGuard, TypeVar

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, ValidationError
from pydantic_core import CoreSchema, core_schema

from ..base import CaseError, Dimension, Key, Message, Place, limits, suggest, units
from ..base.quantities import require_size, split
from .guess import Guess

DERIVED = math.nan
"""The default of a value that is computed from others unless it is given."""


class Doubt(NamedTuple):
    """A warning about a value that can be used, but is probably not what was meant."""

    key: str
    message: Message
    """The cause and the remedy."""


class Table(BaseModel):
    """One table of a case file. The docstring under a field is its tooltip."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    derivable: ClassVar[tuple[str, ...]] = ()
    """Keys that are computed from others unless given, and cannot be given beside those others."""

    def derive(self, values: Mapping[str, float]) -> None:
        """Fill in the values that were not given. Call it only while the table is being read."""
        vars(self).update({key: values[key] for key in values if key not in self.model_fields_set})

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        """The keys that give the same property as `key` in another way, and so exclude it."""
        return set()

    def unused_keys(self) -> set[str]:
        """The keys that have no effect, given the table's other values."""
        return set()

    def estimate(self, keys: Place, site: "Site") -> float | str | None:
        """The estimate that is used for a value which is not given and has no default."""

    def guesses(self) -> Iterator[Guess]:
        """Each value that the table leaves to the program, and that bears on the result."""
        yield from ()

    def doubts(self, site: "Site") -> Iterator[Doubt]:
        """Warnings about combinations of values. A single value has its `plausible` range."""
        yield from ()

    @classmethod
    def keys(cls) -> list[str]:
        return [info.alias or name for name, info in cls.model_fields.items()]


T = TypeVar("T", bound=Table)


class Regulation(NamedTuple):
    """A regulator at rest."""

    setting: float
    direction: int
    """1 if a higher setting raises the head that it senses, and -1 if it lowers it."""
    set_head: float
    holds: bool
    """Whether it holds that head (m above datum). Otherwise it rests against a stop."""


@dataclass(frozen=True)
class Site:
    """The surroundings of a device, which are needed to read its values and apply its law."""

    gravity: float = 9.81
    weight: float = math.nan
    """The fluid's specific weight ρg (N/m³): the pressure of one metre of head."""
    elevation: float = 0.0
    area: float = math.nan
    """The cross-section (m²) of the device's bore, or else of its pipe."""
    area_is_ambiguous: bool = False
    """Whether the device is given no bore, and could belong to pipes of different sizes."""
    parallel_count: int = 1
    """How many devices of this kind are in parallel on that pipe."""
    bulk_modulus: float = math.nan
    temperature: float = 293.15
    """The temperature of the liquid (K)."""
    head: Dimension = units.LENGTH
    flow: Dimension = units.FLOW
    """The dimensions that stand for head and flow in this medium."""
    atmosphere: float = math.nan
    """Atmospheric pressure, as a head (m)."""
    impedance: float = math.nan
    """The impedance a/gA (s/m²) of all pipes at the node, in parallel."""
    sense: int = 1
    """+1 where the pipe's flow is the outflow into the device, and -1 where it is the opposite."""
    preset: float = 0.0
    """A setting found by the steady state: a valve's head loss, or the air at an air valve."""
    regulation: Regulation | None = None
    """What the steady state has found for the device's regulator."""


class Kind:
    """A kind of value in a case file. `read` gives it in SI units, or raises `CaseError`."""

    def read(self, written: object, site: Site) -> Any:
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, _: object, __: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda written, info: self.read(written, info.context or Site())
        )


@dataclass(frozen=True)
class Quantity(Kind):
    """A bare SI number, or a text with a unit."""

    dimension: Dimension
    sign: Literal["any", "positive", "not negative"] = "any"
    usual: str = field(default="", kw_only=True)
    """The unit that an empty field offers, if not the SI unit."""
    plausible: tuple[float, float] = field(default=(-math.inf, math.inf), kw_only=True)
    """A value outside this range is more likely a slip of the unit than a real one."""

    def at(self, site: Site) -> "Quantity":
        """This quantity, with the dimension that it has in the site's medium."""
        return self

    def conversion(self, unit: str, site: Site) -> tuple[float, float]:
        """The scale and the offset that take a number in `unit` to SI."""
        return (require_size(unit, self.at(site).dimension) if unit else 1.0), 0.0

    def read(self, written: object, site: Site, unit: str = "") -> float:
        """The written value in SI units. A bare number is taken to be in `unit`."""
        if isinstance(written, str):
            number, written_unit = split(written, self._example(site))
            unit = written_unit or unit
        elif isinstance(written, int | float) and not isinstance(written, bool):
            number = written
        else:
            raise CaseError(Message("value.not_one_number", example=self._example(site)))
        scale, offset = self.conversion(unit, site)
        if not abs(number) <= limits.MAGNITUDE / scale:
            raise CaseError(Message("value.out_of_range", written=str(written)[:30]))
        value = float(number * scale + offset)
        if self.sign == "positive" and value <= 0:
            raise CaseError(Message("value.not_positive", written=str(written)))
        if self.sign == "positive" and value < 1 / limits.MAGNITUDE:
            raise CaseError(Message("value.too_small", written=str(written)))
        if self.sign == "not negative" and value < 0:
            raise CaseError(Message("value.negative", written=str(written)))
        return value

    def _example(self, site: Site) -> str:
        quantity = self.at(site)
        return f"2 {quantity.usual or quantity.dimension.si}".strip()

    def number(self, value: float, unit: str, site: Site) -> float:
        """Convert an SI value to a number in `unit`."""
        scale, offset = self.conversion(unit, site)
        return (value - offset) / scale

    def write(self, value: float, like: object, site: Site, digits: int = 6) -> str | float:
        """Write an SI value in the unit of `like`, the written value that it replaces."""
        unit = split(like)[1] if isinstance(like, str) else ""
        if like is None:
            unit = self.at(site).usual or self.at(site).dimension.si
        number = units.rounded(self.number(value, unit, site), digits)
        return f"{number} {unit}" if unit else number


@dataclass(frozen=True)
class Head(Quantity):
    """A head, which may be written as a gauge pressure."""

    dimension: Dimension = units.LENGTH
    level: bool = field(default=False, kw_only=True)
    """Whether the head counts from the datum, so a pressure is read at the node's elevation."""

    def at(self, site: Site) -> Quantity:
        return self if site.head is self.dimension else replace(self, dimension=site.head, usual="")

    def conversion(self, unit: str, site: Site) -> tuple[float, float]:
        if not unit:
            return 1.0, 0.0
        is_pressure = units.canonical(unit) in units.PRESSURE.units
        if not is_pressure and (size := units.size_of(unit, site.head)):
            return size, 0.0
        if not math.isnan(site.weight) and (pressure := units.size_of(unit, units.PRESSURE)):
            return pressure / site.weight, site.elevation if self.level else 0.0
        if site.head is not units.LENGTH:
            return require_size(unit, site.head), 0.0
        raise CaseError(Message("unit.not_a_head", unit=unit))


@dataclass(frozen=True)
class FlowRate(Quantity):
    """A flow. In a bar it is a velocity, and in an electric line a current."""

    dimension: Dimension = units.FLOW
    usual: str = field(default="L/s", kw_only=True)

    def at(self, site: Site) -> Quantity:
        return self if site.flow is self.dimension else replace(self, dimension=site.flow, usual="")


@dataclass(frozen=True)
class Count(Kind):
    """A whole number from 1 up."""

    most: int

    def read(self, written: object, site: Site) -> int:
        number = PLAIN.read(written, site)
        if not number.is_integer() or not 1 <= number <= self.most:
            raise CaseError(Message("value.not_a_count", most=self.most, written=str(written)))
        return int(number)


class Flag(Kind):
    def read(self, written: object, site: Site) -> bool:
        if not isinstance(written, bool):
            raise CaseError(Message("value.not_a_flag"))
        return written


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words."""

    options: tuple[str, ...]
    synonyms: tuple[tuple[str, str], ...] = ()
    are_terms: bool = False
    """Whether another medium renames the options, as a bar has "force" for "head"."""

    def read(self, written: object, site: Site) -> str:
        spellings = (*zip(self.options, self.options, strict=True), *self.synonyms)
        known = {_squeezed(spelling): option for spelling, option in spellings}
        if (word := _squeezed(str(written))) not in known:
            raise CaseError(unknown_choice(str(written), self.options, self.are_terms))
        return known[word]


def _squeezed(word: str) -> str:
    """One spelling for `PN 16`, `pn16` and `PN-16`."""
    return re.sub(r"[\s_-]", "", word.lower())


@dataclass(frozen=True)
class Text(Kind):
    """Free text, such as a title or a name."""

    name: bool = False
    """Whether other tables refer to the text, which then cannot be empty or span lines."""

    def read(self, written: object, site: Site) -> str:
        if not isinstance(written, str):
            raise CaseError(Message("value.not_text", written=str(written)))
        if self.name and (not written.strip() or len(written) > 100 or "\n" in written):
            raise CaseError(Message("value.bad_name"))
        return written


@dataclass(frozen=True)
class Several(Kind):
    """A list of values of one kind, and of a fixed length if one is given."""

    each: Kind
    length: int | None = None

    def read(self, written: object, site: Site) -> tuple[Any, ...]:
        if not isinstance(written, list) or self.length not in (None, len(written)):
            raise CaseError(Message("value.not_a_list", count=self.length or 0))
        return tuple(self.each.read(value, site) for value in written)


@dataclass(frozen=True)
class TableOf(Kind):
    """An inline table, such as a pump's trip, which is read as a `Table`."""

    model: type[Table]

    def read(self, written: object, site: Site) -> Table:
        if not isinstance(written, dict):
            keys = [Message("value.key_and_dots", key=Key(key)) for key in self.model.keys()]  # noqa: SIM118
            raise CaseError(Message("value.not_a_table", keys=keys))
        return read_table(self.model, written, site)


def read_table(model: type[T], written: dict[str, Any], site: Site | None) -> T:
    """Read one table. The place of a `CaseError` counts from that table."""
    try:
        return model.model_validate(written, context=site)
    except ValidationError as errors:
        # A misspelt key is also a missing one, so the spelling is reported first.
        error = min(errors.errors(), key=lambda error: error["type"] != "extra_forbidden")
    place, cause = error["loc"], error.get("ctx", {}).get("error")
    match error["type"]:
        case "value_error" if isinstance(cause, CaseError):
            raise CaseError(cause.message, (*place, *cause.place))
        case "extra_forbidden":
            raise CaseError(unknown_key(str(place[-1]), model.keys()))
        case "missing":
            raise CaseError(Message("value.missing"), place)
    raise CaseError(Message("value.unusable"), place)


@cache
def kind_of(table: type[Table], key: str) -> Kind:
    """The kind of value that one of a table's keys holds."""
    info = next(info for name, info in table.model_fields.items() if (info.alias or name) == key)
    return next(mark for mark in info.metadata if isinstance(mark, Kind))


def is_list_of_tables(written: object) -> TypeGuard[list[dict[str, Any]]]:
    return isinstance(written, list) and all(isinstance(table, dict) for table in written)


def check_keys(written: Mapping[str, Any], known: Collection[str]) -> None:
    """Refuse an inline table that holds an unknown key."""
    for key in written:
        if key not in known:
            raise CaseError(unknown_key(key, known))


def unknown_key(key: str, known: Iterable[str]) -> Message:
    return Message("value.unknown_key", key=Key(key), remedy=suggest(key, known, are_keys=True))


def unknown_choice(word: str, known: Iterable[str], are_terms: bool = False) -> Message:
    return Message("value.unknown_choice", word=word, remedy=suggest(word, known, are_terms))


NAME = Text(name=True)
PLAIN = Quantity(units.RATIO)
PAIR = Several(PLAIN, 2)
Name = Annotated[str, NAME]
Length = Annotated[float, Quantity(units.LENGTH, "positive", plausible=(0, 500e3))]
_DIAMETER = Quantity(units.LENGTH, "positive", usual="mm", plausible=(1e-3, 20))
Diameter = Annotated[float, _DIAMETER]
Loss = Annotated[float, Quantity(units.RESISTANCE, "not negative")]
Bore = Annotated[float | None, _DIAMETER]
ClosingVelocity = Annotated[float, Quantity(units.VELOCITY, "not negative", plausible=(0, 5))]
