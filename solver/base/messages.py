"""What the solver has to say, as records with typed values. `wording.py` puts them into words."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal, Protocol, TypeAlias

from . import units
from .units import Dimension


class Role(StrEnum):
    """A kind of quantity whose unit depends on more than its dimension."""

    HEAD = "head"
    """Metres of liquid. In a bar it is a force, and in an electric line a voltage."""
    FLOW = "flow"
    """m³/s. In a bar it is a velocity, and in an electric line a current."""
    PRESSURE_HEAD = "pressure_head"
    """A head above the pipe's own axis (m), which is shown as a gauge pressure."""
    CHAINAGE = "chainage"
    """A distance along a pipe (m). Along an electric line it is a delay."""
    BORE = "bore"
    """A small length (m), which is shown in millimetres or inches."""
    MODULUS = "modulus"
    """An elastic modulus (Pa), which is shown in gigapascals or pounds per square inch."""
    PERCENT = "percent"
    """A fraction, which is shown as a percentage."""


@dataclass(frozen=True)
class Measure:
    """A number in SI units, with the kind of quantity that it is."""

    value: float
    kind: Role | Dimension = units.RATIO
    digits: int = 4
    """How many significant digits are known."""
    unit: str | None = None
    """The unit to show it in, if the user wrote this very value in one."""
    side: Literal[-1, 0, 1] = 0
    """1 if it is safe only to round it up, and -1 if down."""

    @classmethod
    def head(cls, value: float, digits: int = 4) -> "Measure":
        return cls(value, Role.HEAD, digits)

    @classmethod
    def flow(cls, value: float, digits: int = 4) -> "Measure":
        return cls(value, Role.FLOW, digits)

    @classmethod
    def pressure(cls, pressure_head: float, digits: int = 4) -> "Measure":
        return cls(pressure_head, Role.PRESSURE_HEAD, digits)

    @classmethod
    def length(cls, value: float, digits: int = 4) -> "Measure":
        return cls(value, units.LENGTH, digits)

    @classmethod
    def volume(cls, value: float, digits: int = 3) -> "Measure":
        return cls(value, units.VOLUME, digits)

    @classmethod
    def time(cls, value: float, digits: int = 3) -> "Measure":
        return cls(value, units.TIME, digits)

    @classmethod
    def frequency(cls, value: float, digits: int = 3) -> "Measure":
        return cls(value, units.FREQUENCY, digits)

    @classmethod
    def percent(cls, fraction: float, digits: int = 3) -> "Measure":
        return cls(fraction, Role.PERCENT, digits)


@dataclass(frozen=True)
class Key:
    """A key of a case file, by its name for a liquid. Another medium may have its own name."""

    name: str


class HasMessage(Protocol):
    """A record that can stand in a message, such as a place on the line or an error."""

    @property
    def message(self) -> "Message": ...


Argument: TypeAlias = "str | int | Measure | Key | Message | HasMessage | Sequence[Argument] | None"
"""A `str` is the user's own text, which is never changed. An `int` is a count. None is left out."""


@dataclass(frozen=True, init=False)
class Message:
    """The id of a text in `resources/messages/`, and the values that fill it.

    >>> message = Message("place.along", chainage=Measure.length(600), pipe="main")
    >>> message["pipe"], message["chainage"].value
    ('main', 600)
    """

    id: str
    arguments: tuple[tuple[str, Argument], ...]

    def __init__(self, id: str, /, **arguments: Argument) -> None:
        pairs = ((key, tuple(v) if isinstance(v, list) else v) for key, v in arguments.items())
        object.__setattr__(self, "id", id)
        object.__setattr__(self, "arguments", tuple(pairs))

    def __getitem__(self, name: str) -> Argument:
        return dict(self.arguments)[name]

    def walk(self) -> Iterator["Message"]:
        """Yield this message, and every message within it."""
        yield self
        waiting = [argument for _, argument in self.arguments]
        for argument in waiting:
            if isinstance(inner := getattr(argument, "message", argument), Message):
                yield from inner.walk()
            elif isinstance(argument, tuple):
                waiting += argument

    def with_heads_times(self, factor: float) -> "Message":
        """The same pressures as heads of another liquid, which is `factor` times lighter."""

        def scaled(argument: Argument) -> Argument:
            if isinstance(argument, Measure) and argument.kind is Role.PRESSURE_HEAD:
                return replace(argument, value=factor * argument.value)
            return argument.with_heads_times(factor) if isinstance(argument, Message) else argument

        twin = copy.copy(self)
        object.__setattr__(twin, "arguments", tuple((k, scaled(v)) for k, v in self.arguments))
        return twin

    def to_dict(self) -> Mapping[str, object]:
        """The id and the values, in SI units, for a program to read."""
        return {"id": self.id, **{key: _plain(v) for key, v in self.arguments if v is not None}}


def first_of(items: Sequence[Argument], most: int = 8) -> Message:
    """A list that is cut short if it is long: "a, b and 3 more"."""
    return Message("list.first_of", items=list(items[:most]), count=max(len(items) - most, 0))


def _plain(argument: Argument) -> object:
    match argument:
        case None | str() | int():
            return argument
        case Measure():
            return float(argument.value)
        case Key():
            return argument.name
        case Message():
            return argument.to_dict()
        case _ if hasattr(argument, "message"):
            return _plain(argument.message)  # pyright: ignore[reportAttributeAccessIssue]
        case Sequence():
            return [_plain(part) for part in argument]
    return argument
