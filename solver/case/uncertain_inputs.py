"""The inputs of a case that are not known exactly: those given a range, and the guesses."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..base import CaseError, Key, Measure, Message, Place, Role, units
from ..schema.fields import Head
from ..schema.guess import Guess
from ..schema.scenario import EVERY
from ..schema.written_values import unit_of
from .model import Case
from .numbers import NamedNumber, number_at, numbers_named, parts_of

End = Literal["low", "high"]
ENDS: tuple[End, End] = "low", "high"

_FEW_DEVICES = 2  # more that share a guess move together, as all pipes do
_FAR = 10  # times an end of its range, beyond which a value suggests a slip
_SAME = 1e-8  # as near as an end that is written in another unit comes to the value as entered
_GIVEN = Message("guess.given")
_TITLES = {
    "exponent": Message("guess.exponent_title"),
    "hazen_williams": Message("guess.hazen_williams_title"),
    "shut_off_ratio": Message("guess.shut_off_title"),
    "run_up": Message("guess.run_up_title"),
}


@dataclass(frozen=True)
class UncertainInput:
    """One input and its range. All its numbers move together."""

    key: str
    """As `[uncertainty]` would write it: `NAME.KEY`, or `*.KEY` for several numbers."""
    low: float
    high: float
    """The ends of the range: factors, or else values in SI units."""
    is_factor: bool
    source: Literal["given", "estimated", "assumed"]
    basis: Message
    numbers: tuple[NamedNumber, ...] = field(compare=False, repr=False)
    written: tuple[Any, Any] | None = field(default=None, compare=False, repr=False)
    """The ends of a given range of values, in the user's units."""
    is_sole: bool = field(default=False, compare=False)
    """Whether the case is known to have no other number of this kind."""

    @property
    def place(self) -> Place:
        """Where `[uncertainty]` gives this range, or would."""
        return "uncertainty", "scale" if self.is_factor else "range", self.key

    @property
    def title(self) -> Message:
        """Such as `the gas exponent of "vessel"`."""
        return _title([(number.owner, number.field) for number in self.numbers])

    @property
    def short_title(self) -> Message:
        """Such as `the gas exponent`, where that can mean nothing else."""
        return _title([("", self.numbers[0].field)]) if self.is_sole else self.title

    def named_within(self, case: Case) -> "UncertainInput":
        alike = numbers_named(case, f"{EVERY}.{self.numbers[0].field}")
        return replace(self, is_sole={own.key for own in alike} == {n.key for n in self.numbers})

    @property
    def entered(self) -> float | None:
        """The value as the case has it, on the scale of the ends. None if there is no one value."""
        values = {number.value for number in self.numbers}
        return 1.0 if self.is_factor else values.pop() if len(values) == 1 else None

    @property
    def holds_entered(self) -> bool:
        """Whether the case as entered lies within the range."""
        return self.entered is not None and self.low <= self.entered <= self.high

    @property
    def ends_to_try(self) -> tuple[End, ...]:
        """The ends that differ from the case as entered, and from each other."""
        ends = ENDS[:1] if self.low == self.high else ENDS
        entered = math.nan if self.entered is None else self.entered
        return tuple(e for e in ends if not math.isclose(getattr(self, e), entered, rel_tol=_SAME))

    @property
    def doubt(self) -> Message | None:
        """A warning if the range lies far from the case, as when factors are given as values."""
        entered, (least, most) = self.entered, self.numbers[0].quantity.plausible
        is_far = entered and entered > 0 and not self.low / _FAR <= entered <= _FAR * self.high
        if not (is_far or (self.written and not least <= self.low <= self.high <= most)):
            return None
        ends = {"low": self.measure(self.low), "high": self.measure(self.high)}
        return Message("ranges.implausible", key=self.key, **ends)

    def measure(self, level: float) -> Measure | Message:
        """A value or a factor, to be shown. The factor of one number is shown as its value."""
        first = self.numbers[0]
        if self.is_factor and len({number.value for number in self.numbers}) > 1:
            return Message("guess.factor", factor=Measure(level, digits=3))
        value, quantity = level * (first.value or 0) if self.is_factor else level, first.quantity
        if isinstance(quantity, Head):
            is_pressure = quantity.usual == "bar" and not quantity.level
            return Measure(value, Role.PRESSURE_HEAD if is_pressure else Role.HEAD)
        kinds = {"mm": Role.BORE, "GPa": Role.MODULUS, "%": Role.PERCENT}
        unit = unit_of(self.written[0]) if self.written else ""
        is_odd = unit and quantity.dimension not in (units.LENGTH, units.VOLUME, units.FLOW)
        kind = kinds.get(quantity.usual, quantity.dimension)
        return Measure(value, kind, 3 if self.is_factor else 4, unit if is_odd else None)

    def to_dict(self) -> dict[str, object]:
        return {
            "key": self.key,
            "low": self.low,
            "high": self.high,
            "source": self.source,
            "kind": self.place[1],
            "entered": self.entered,
            "moves": [number.key for number in self.numbers],
        }


@dataclass(frozen=True)
class UnvariedGuess:
    """A guess that no range can cover, such as the shape of a typical curve."""

    key: str
    title: Message
    source: str
    basis: Message


def uncertain_inputs(case: Case) -> list[UncertainInput]:
    """The given ranges, and then the usual ones for all the guesses that those leave."""
    given = list(given_inputs(case))
    if case.uncertainty and not case.uncertainty.usual:
        return given
    taken = {number.meaning for each in given for number in each.numbers}
    return [*given, *_usual_inputs(case, taken)]


def varies(case: Case) -> bool:
    """Whether some input has a range that differs from the case as entered."""
    return any(each.ends_to_try for each in uncertain_inputs(case))


def guessed_keys(case: Case) -> set[str]:
    """What the program guesses. To type a guess in, or clear it, changes this and no physics."""
    return {f"{owner}.{guess.key}" for _, owner, guess in _guesses(case)}


def given_inputs(case: Case) -> Iterator[UncertainInput]:
    """The ranges of `[uncertainty]` that find a number in this case. Raises `CaseError`.

    A key with `*` leaves alone the numbers that have a range of their own.
    """
    if not (table := case.uncertainty):
        return
    named = {*table.values, *table.factors}
    for part, ranges in (("range", table.values), ("scale", table.factors)):
        for key, ends in ranges.items():
            try:
                yield from _given(case, key, ends, part == "scale", named - {key})
            except CaseError as error:
                raise CaseError(error.message, ("uncertainty", part, key)) from None


def unvaried_guesses(case: Case) -> list[UnvariedGuess]:
    """The guesses that have no usual range, and have not been given one."""
    ranged = {number.key for each in given_inputs(case) for number in each.numbers}
    groups: dict[Guess, list[tuple[str, str]]] = {}
    for _, owner, guess in _guesses(case):
        if not (guess.values or guess.factors or f"{owner}.{guess.key}" in ranged):
            groups.setdefault(guess, []).append((owner, guess.key))
    return [
        UnvariedGuess(_key(named), _title(named), guess.source, guess.basis)
        for guess, named in groups.items()
    ]


def _given(
    case: Case, key: str, ends: tuple[Any, Any], is_factor: bool, others: set[str]
) -> Iterator[UncertainInput]:
    if any(key.startswith(f"{name}.") for name in case.added_devices):
        return
    found = (number for number in numbers_named(case, key) if number.key not in others)
    if not (numbers := tuple(n for n in found if n.present is not None or not is_factor)):
        return
    first = numbers[0]
    low, high = ends if is_factor else (first.quantity.read(end, first.site) for end in ends)
    if low > high:
        raise CaseError(Message("ranges.upside_down", low=str(ends[0]), high=str(ends[1])))
    written = None if is_factor else ends
    yield UncertainInput(key, low, high, is_factor, "given", _GIVEN, numbers, written)


def _usual_inputs(case: Case, taken: set[str]) -> Iterator[UncertainInput]:
    groups: dict[Guess, list[NamedNumber]] = {}
    for place, _, guess in _guesses(case):
        number = (guess.values or guess.factors) and number_at(case, place)
        if number and number.meaning not in taken:
            groups.setdefault(guess, []).append(number)
    for guess, numbers in groups.items():
        are_apart = numbers[0].place[0] == "device" and len(numbers) <= _FEW_DEVICES
        for group in [[number] for number in numbers] if are_apart else [numbers]:
            key = _key([(number.owner, number.field) for number in group])
            low, high = guess.values or guess.factors or (1, 1)
            is_factor = not guess.values
            yield UncertainInput(key, low, high, is_factor, guess.source, guess.basis, tuple(group))


def _guesses(case: Case) -> Iterator[tuple[Place, str, Guess]]:
    """Each guess after its place and its owner's name: devices first, as they matter most."""
    if not case.medium.is_liquid:
        return
    tables = sorted(parts_of(case), key=lambda part: part[0][0] == "pipe")
    for place, table in (*tables, (("fluid",), case.fluid)):
        owner = table.name if place[1:] else "fluid"
        yield from (((*place, *own.key.split(".")), owner, own) for own in table.guesses())


def _key(named: list[tuple[str, str]]) -> str:
    owner, key = named[0]
    return f"{EVERY if named[1:] else owner}.{key}"


def _title(named: Iterable[tuple[str, str]]) -> Message:
    (owner, key), *others = named
    last = key.rpartition(".")[2]
    what = _TITLES.get(last) or Message("guess.key_title", key=Key(last))
    if owner in ("", "fluid", "run", "limits"):
        return Message("guess.title_alone", what=what)
    return Message("guess.title", what=what, owner=owner, count=len(others))
