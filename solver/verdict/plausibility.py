"""The values of a case that can be used, but are probably not what was meant."""

import math
from collections.abc import Iterator
from functools import cache

from ..base import Key, Measure, Message, units
from ..case.model import Case
from ..schema.fields import Quantity, Site, Table, kind_of
from ..schema.pipe import Pipe
from ..schema.written_values import unit_of
from ..steady import SteadyState, joined_to_a_level
from .wall_doubts import wall_doubts

_FASTEST = 30.0  # m/s


def implausible_values(case: Case, steady: SteadyState) -> Iterator[Message]:
    """Each message names the table and the key."""
    for name, table, site, written in _tables(case):
        for keys, doubt in _of_table(table, site, written):
            yield Message("plausibility.check", table=name, keys=keys, doubt=doubt)
    yield from _too_steep(case)
    yield from _unset_heads(steady) if case.medium.is_liquid else ()
    for pipe, flow in zip(case.liquid_pipes, steady.flows, strict=False):
        if abs(flow) > _FASTEST * pipe.area:
            velocity = Measure(abs(flow) / pipe.area, units.VELOCITY, 3)
            yield Message("plausibility.too_fast", pipe=pipe.whole, velocity=velocity)
            break


def _tables(case: Case) -> Iterator[tuple[Key | Message, Table, Site, object]]:
    """Each table with its name, its site, and its values as they are written."""
    site, written = case.site(), case.draft.get
    for section in ("run", "limits", "fluid") if case.medium.is_liquid else ("run", "limits"):
        yield Key(section), getattr(case, section), site, written((section,))
    for index, pipe in enumerate(case.written_pipes):
        yield Message("plausibility.pipe", name=pipe.name), pipe, site, written(("pipe", index))
    for index, device in enumerate(case.devices):
        name = Message("plausibility.device", name=device.name)
        yield name, device, case.site_of(device), written(("device", index))


def _of_table(table: Table, site: Site, written: object) -> Iterator[tuple[list[Key], Message]]:
    """Each doubt with the path of keys to its value, which is quoted in the unit that it has."""
    written = written if isinstance(written, dict) else {}
    for key, kind in _bounded(type(table)).items():
        value, (low, high), si = getattr(table, key), kind.plausible, kind.dimension.si
        if key in table.model_fields_set and value is not None and not low <= value <= high:
            hint = Message("plausibility.check_unit", unit=units.typeset(si))
            doubt = Message(
                "plausibility.low" if value < low else "plausibility.high",
                value=Measure(value, kind.dimension, unit=_unit(written.get(key), kind)),
                remedy=hint if si else Message("plausibility.check_value"),
            )
            yield [Key(key)], doubt
    for key, inner in vars(table).items():
        if isinstance(inner, Table):
            within = _of_table(inner, site, written.get(key))
            yield from (([Key(key), *keys], doubt) for keys, doubt in within)
    of_wall = wall_doubts(table, site) if isinstance(table, Pipe) else ()
    yield from (([Key(key)], doubt) for key, doubt in (*table.doubts(site), *of_wall))


def _unit(written: object, kind: Quantity) -> str | None:
    """The unit in which to quote a value. None for °C and °F, which are more than a factor."""
    unit = units.canonical(unit_of(written)) or kind.dimension.si
    return unit if unit == "K" or kind.dimension is not units.TEMPERATURE else None


@cache
def _bounded(model: type[Table]) -> dict[str, Quantity]:
    kinds = {key: kind_of(model, key) for key in model.keys() if key != "kind"}  # noqa: SIM118
    return {
        key: kind
        for key, kind in kinds.items()
        if isinstance(kind, Quantity) and kind.plausible != (-math.inf, math.inf)
    }


def _too_steep(case: Case) -> Iterator[Message]:
    """A pipe cannot fall by more than its length. It matters if a hundredth of the line is lost."""
    pipes = [pipe for pipe in case.written_pipes if isinstance(pipe, Pipe)]
    tolerance = 0.01 * sum(pipe.length for pipe in pipes)
    for pipe in pipes:
        drop = abs(case.elevations[pipe.start] - case.elevations[pipe.end])
        if not pipe.profile and drop > pipe.length + tolerance:
            length, height = Measure.length(pipe.length), Measure.length(drop)
            yield Message("plausibility.too_steep", pipe=pipe.name, length=length, height=height)


def _unset_heads(steady: SteadyState) -> Iterator[Message]:
    """A tank takes its level from the line, which a shut or one-way valve does not pass on.

    Nor does a relief valve set the pressure of a closed circuit.
    """
    elements = steady.network.elements
    tanks = [(tank, e) for e in elements if (tank := e.device.storage) and not tank.has_own_level]
    is_open = any(e.device.holds_head for e in elements)
    if is_open and not tanks:
        return
    set_by_line = joined_to_a_level(steady, by_drains=False)
    for tank, element in tanks:
        if element.node in set_by_line or tank.fill_head(element.site) is not None:
            continue
        remedy = Message(
            "plausibility.give_fill_pressure"
            if tank.can_be_filled
            else ("plausibility.use_feed_tank" if set_by_line else "plausibility.use_reservoir")
        )
        yield Message(
            "plausibility.level_behind_valve" if set_by_line else "plausibility.level_not_set",
            device=element.device.name,
            guess=Measure.head(steady.heads[element.node]),
            remedy=remedy,
        )
    if not (set_by_line or tanks) and steady.flows.any():
        yield Message("plausibility.pressure_not_set")
