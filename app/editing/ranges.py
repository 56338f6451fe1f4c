"""The register of a design's uncertain inputs, and the edits of `[uncertainty]` that it offers.

Each edit gives a draft of the whole case: a scenario's own draft holds only its view of the ranges.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...graphics.text.prose import Number
from ...graphics.text.ranges import level_cell
from ...graphics.view.scales import Scales
from ...solver import Case, CaseError
from ...solver.base import Message, units
from ...solver.case.draft import Draft
from ...solver.case.numbers import NamedNumber, number_at, numbers_named, parts_of
from ...solver.case.scenarios import design_names, in_scenario
from ...solver.case.uncertain_inputs import (
    ENDS,
    End,
    UncertainInput,
    uncertain_inputs,
    unvaried_guesses,
)
from ...solver.case.validation import validate
from ...solver.schema.fields import Quantity, Table
from ...solver.schema.scenario import EVERY, flattened
from ...solver.studies.range_study import require_usable_ranges
from .text_entry import typed_quantity

BIND = "Design for the ranges"
_TABLE, _PARTS = ("uncertainty",), ("range", "scale")
_TIMES = ("×", "x", "X", "*")
_FACTOR = Quantity(units.RATIO, "positive")


class RegisterEntry(NamedTuple):
    key: str
    title: Message | str
    source: str
    basis: Message
    varied: UncertainInput | None = None
    """None for a guess that is not varied, and for a given range that finds no number."""


def register_of(whole: Case) -> list[RegisterEntry]:
    """The uncertain inputs of the design scenarios, and then the guesses that are not varied."""
    found: dict[str, RegisterEntry] = {}
    moved: set[str] = set()
    cases, given = list(_design_cases(whole)), given_keys(whole)
    for each in (each for case in cases for each in uncertain_inputs(case)):
        keys = {number.key for number in each.numbers}
        if each.key not in found and (each.key in given or keys - moved):
            found[each.key] = RegisterEntry(each.key, each.title, each.source, each.basis, each)
            moved |= keys
    found = dict(sorted(found.items(), key=lambda pair: _rank(pair[1])))
    for key in given:
        found.setdefault(key, RegisterEntry(key, key, "given", Message("register.no_number")))
    for guess in (guess for case in cases for guess in unvaried_guesses(case)):
        found.setdefault(
            guess.key, RegisterEntry(guess.key, guess.title, guess.source, guess.basis)
        )
    return list(found.values())


def _rank(entry: RegisterEntry) -> tuple[object, ...]:
    """Devices come first. An input keeps its place when its range is edited."""
    assert entry.varied
    first = entry.varied.numbers[0]
    return first.place[0] != "device", first.owner, first.field


def given_keys(whole: Case) -> list[str]:
    return [*whole.uncertainty.values, *whole.uncertainty.factors] if whole.uncertainty else []


def has_usual_range(whole: Case, key: str) -> bool:
    """Whether the program would vary a number of this key, if the case gave no range at all."""
    if whole.uncertainty and not whole.uncertainty.usual:
        return False
    cases = (replace(case, uncertainty=None) for case in _design_cases(whole))
    usual = (each for case in cases for each in uncertain_inputs(case))
    return any(key in (each.key, *(number.key for number in each.numbers)) for each in usual)


def number_keys(whole: Case) -> list[str]:
    """The keys of the numbers that the design has, which can each be given a range."""

    def within(case: Case, place: tuple[str | int, ...], table: Table) -> Iterator[str]:
        for key in table.keys():  # noqa: SIM118
            if isinstance(inner := getattr(table, key, None), Table):
                yield from within(case, (*place, key), inner)
            elif (number := number_at(case, (*place, key))) and number.present is not None:
                yield number.key

    keys: dict[str, None] = {}
    for case in _design_cases(whole):
        for place, table in (*parts_of(case), (("fluid",), case.fluid)):
            keys |= dict.fromkeys(within(case, place, table))
    return list(keys)


def without_range_yet(whole: Case, key: str) -> UncertainInput:
    """A key's numbers as an input whose ends are both as entered. Raises `CaseError`."""
    numbers: list[NamedNumber] = []
    cause: Message = Message("register.not_a_number")
    for case in _design_cases(whole):
        try:
            numbers = numbers or [*numbers_named(case, key)]
        except CaseError as error:
            cause = error.message if case is whole else cause
    if not numbers:
        raise CaseError(Message("register.refused", key=key, cause=cause))
    is_factor = len({number.value for number in numbers}) > 1
    level = 1.0 if is_factor else numbers[0].value or 0.0
    return UncertainInput(
        key, level, level, is_factor, "given", Message("guess.given"), (*numbers,)
    )


def with_binding(draft: Draft, binds: bool = True) -> Draft:
    """Make the design pass throughout its ranges, or drop the table with all that it gives."""
    return draft.set(_TABLE, draft.get(_TABLE, {}) if binds else None)


def without_range(whole: Case, key: str) -> Draft:
    """Remove a given range. A guess then has its usual one again."""
    draft = whole.draft
    for part, ranges in _given(whole).items():
        if ranges.pop(key, None):
            draft = draft.set((*_TABLE, part), ranges or None)
    return draft


def with_fixed(whole: Case, key: str) -> Draft:
    """Hold an input as it is entered, whatever that comes to be."""
    return _with_range(whole, key, "scale", [1, 1])


def with_ends(whole: Case, varied: UncertainInput, typed: dict[End, str], scales: Scales) -> Draft:
    """Give an input one typed end or both: values, or factors after a ×. Raises `CaseError`.

    A plain number has the unit that the register shows. Given factors stay factors, and so do
    those of several numbers, which may come to differ.
    """
    has_times = any(text.strip().startswith(_TIMES) for text in typed.values())
    stays = (varied.source == "given" and varied.low != varied.high) or varied.key.startswith(EVERY)
    is_factor = has_times or (varied.is_factor and stays)
    if varied.numbers[0].present is None and not varied.written:  # there is no other end to keep
        typed = dict.fromkeys(ENDS, next(iter(typed.values()))) | typed
    try:
        ends = [_end(varied, end, typed.get(end), is_factor, scales) for end in ENDS]
    except CaseError as error:
        raise CaseError(Message("register.refused", key=varied.key, cause=error.message)) from None
    return _with_range(whole, varied.key, "scale" if is_factor else "range", ends)


def _end(
    varied: UncertainInput, end: End, text: str | None, as_factor: bool, scales: Scales
) -> object:
    """One end as the file writes it: as it was typed, or else as it stands."""
    level, first = getattr(varied, end), varied.numbers[0]
    cell = level_cell(varied, level, scales)
    if text is not None and (text.strip().startswith(_TIMES) or not isinstance(cell, Number)):
        return _FACTOR.read(
            typed_quantity(text.strip().lstrip("".join(_TIMES)), "") or text, first.site
        )
    if text is None and as_factor and varied.is_factor:
        return level
    if text is None and not as_factor and varied.written:
        return varied.written[ENDS.index(end)]
    assert isinstance(cell, Number)
    standing = repr(units.rounded(cell.shown, 9 if level == varied.entered else 4))
    written = typed_quantity(standing if text is None else text, cell.scale.unit)
    if written is None:
        raise CaseError(Message("register.empty"))
    if not as_factor:
        return written
    if not first.value or (not varied.is_factor and varied.entered is None):
        raise CaseError(Message("register.no_factor"))
    return units.rounded(first.quantity.read(written, first.site) / first.value, 6)


def _with_range(whole: Case, key: str, part: str, ends: list[object]) -> Draft:
    """Refuse at once a range that the check would. Another that it refuses is no obstacle."""
    draft = with_binding(whole.draft if key in _given(whole)[part] else without_range(whole, key))
    draft = draft.set((*_TABLE, part), _given(whole)[part] | {key: ends})
    case = validate(draft)
    try:
        require_usable_ranges(case)
    except CaseError as error:
        if error.place[2:3] == (key,):
            raise
    return draft


def _given(whole: Case) -> dict[str, dict[str, object]]:
    """The two tables of ranges, by whole keys, although the file may have nested them."""
    return {part: flattened(whole.draft.get((*_TABLE, part), {})) for part in _PARTS}


def _design_cases(whole: Case) -> Iterator[Case]:
    for name in design_names(whole):
        with suppress(CaseError):  # the verdict says why
            yield in_scenario(whole, name)
