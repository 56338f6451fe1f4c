"""Every input of a case, with its unit."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ...solver import Case, Result
from ...solver.base import units
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.results.margins import pressure_text
from ...solver.schema.curve import CurveOf
from ...solver.schema.fields import Choice, Head, Kind, Quantity, Site, Table, TableOf, kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.profile import ProfileOf
from ...solver.schema.rewriting import unit_of, value_unit
from ...solver.schema.runner import UnitChartOf
from ...solver.schema.schedule import ScheduleOf
from ...solver.schema.trip import BEST_EFFICIENCY, EfficiencyOf
from ..text.prose import Block, Heading, Paragraph, Rows

_PLACE_KEYS = ("name", "kind", "at", "from", "to", "on")
_TITLES = {"name": "Fluid", "sdr": "SDR", "hazen_williams": "Hazen-Williams C", "run_up": "Run-up"}
_MOST_POINTS = 300
_PIPE_TABLES = (
    ("from", "to", "length", "diameter", "wave_speed", "friction_factor", "local_loss", "rating"),
    ("material", "outer_diameter", "sdr", "wall", "roughness", "hazen_williams"),
    ("anchoring", "modulus", "poisson_ratio"),
)


def inputs(result: Result) -> Iterator[Block]:
    case, medium = result.case, result.case.medium

    def listed(rows: Iterable[list[str]]) -> Rows:
        return [
            ["Input", "Value"],
            *([medium.reword(key), medium.reword(text)] for key, text in rows),
        ]

    yield Paragraph(
        "A value in brackets was not given: it is a default, or follows from others.", "muted"
    )
    run = _rows(case.run, case.draft.get(("run",), {}), case.site(), medium.foreign)
    if medium.is_liquid:
        yield Heading("Limits, run and fluid")
        limits = _rows(case.limits, case.draft.get(("limits",), {}), case.site())
        yield listed(
            [*limits, *run, *_rows(case.fluid, case.draft.get(("fluid",), {}), case.site())]
        )
        yield Heading("Pipes")
        yield from _pipe_tables(result)
        yield Heading("Nodes")
        yield Paragraph(
            "; ".join(f"{node.name} at {_elevation(case, node.name)}" for node in case.nodes) + "."
        )
    else:
        yield Heading("Run")
        yield listed(run)
        for index, section in enumerate(case.pipes):
            yield Heading(f"{section.name}: section from {section.start} to {section.end}")
            yield listed(_rows(section, case.draft.get(("pipe", index)), case.site(), _PLACE_KEYS))
    for index, device in enumerate(case.devices):
        if (table := listed(device_inputs(case, index)))[1:]:
            yield Heading(device_title(device))
            yield table
        else:
            yield Paragraph(f"{device_title(device)}.")


def device_title(device: Device) -> str:
    where = f"from {device.start} to {device.end}" if device.in_line else f"at {device.at}"
    where = f"on {device.on}" if device.on else where
    return f"{device.name}: {device.kind.replace('_', ' ')} {where}"


def device_inputs(case: Case, index: int) -> Rows:
    """Without a heading."""
    device, written = case.devices[index], case.draft.get(("device", index))
    rows = list(_rows(device, written, case.site_of(device), _PLACE_KEYS))
    trip, idle = getattr(device, "trip", None), {}
    if trip and device.schedules["speed"].moves_after(trip.time):
        idle["Speed"] = f"; it has no effect after the trip at {units.instant(trip.time)}"
    if trip and trip.restart is None:
        idle["Trip, run-up"] = "; it has no effect without a restart"
    return [[title, text + idle.get(title, "")] for title, text in rows]


def _elevation(case: Case, node: str) -> str:
    place = case.draft.find("node", node)
    written = case.draft.get((*place, "elevation")) if place else None
    return _text(written, case.elevations[node], Quantity(units.LENGTH), case.site())


def _pipe_tables(result: Result) -> Iterator[Block]:
    pipes = result.case.written_pipes
    for keys in _PIPE_TABLES:
        columns = {"Pipe": [pipe.name for pipe in pipes]}
        for key in keys:
            cells = [_pipe_cell(result, index, key) for index in range(len(pipes))]
            if any(cells):
                columns[_title(key)] = cells
        if len(columns) > 1:
            yield [list(columns), *map(list, zip(*columns.values(), strict=True))]
    for index, pipe in enumerate(pipes):
        if isinstance(pipe, Pipe) and pipe.creep:
            terms = (f"{units.show(j)} /Pa in {units.show(time)} s" for time, j in pipe.elements)
            typical = ", as is typical" * isinstance(pipe.creep, str)
            yield Paragraph(f"The wall of {pipe.name} creeps by {', '.join(terms)}{typical}.")
        if written := result.case.draft.get(("pipe", index, "profile")):
            points = _points(written, ProfileOf(), result.case.site())
            yield Paragraph(f"The profile of {pipe.name}, in {points}")


def _pipe_cell(result: Result, index: int, key: str) -> str:
    """A pipe's value as it was written, or else as it was used, if it played a part."""
    case = result.case
    pipe = case.written_pipes[index]
    assert isinstance(pipe, Pipe)
    if key == "friction_factor":
        used = result.steady.network.pipes[case.locate(pipe.name, -math.inf)[0]].friction_factor
    elif key == "rating" and pipe.rating and key not in pipe.model_fields_set:
        return f"({pressure_text(case, pipe.rating)})"
    elif key == "local_loss" or key in pipe.idle_keys():
        used = None
    else:
        used = getattr(pipe, key, None)
    return _text(case.draft.get(("pipe", index, key)), used, kind_of(Pipe, key), case.site())


def _rows(
    table: Table, written: dict[str, Any], site: Site, skipped: tuple[str, ...] = ()
) -> Iterator[list[str]]:
    for name, key in zip(type(table).model_fields, table.keys(), strict=True):
        if key in skipped or (key not in written and key in table.idle_keys()):
            continue
        kind, value = kind_of(type(table), key), getattr(table, name)
        if isinstance(kind, TableOf) and value:
            yield from (
                [f"{_title(key)}, {part.lower()}", text]
                for part, text in _rows(value, written[key], site)
            )
        elif text := _text(written.get(key), value, kind, site):
            yield [_title(key), text]


def _text(written: Any, value: Any, kind: Kind, site: Site) -> str:
    quantity = kind.quantity if isinstance(kind, ScheduleOf) else kind
    quantity = quantity.at(site) if isinstance(quantity, Quantity) else quantity
    if written is None:
        value = value.first if isinstance(value, Schedule) else value
        is_empty = math.isnan(value) if isinstance(value, float) else value in (None, ())
        if is_empty:
            return ""
        if isinstance(quantity, Quantity):
            value = quantity.write(value, 0 if isinstance(quantity, Head) else None, site, digits=4)
        return f"({_text(value, None, quantity, site)})"
    if isinstance(written, bool):
        return "yes" if written else "no"
    if (
        isinstance(value, Schedule)
        and isinstance(written, list | dict)
        and isinstance(quantity, Quantity)
    ):
        return _schedule(written, value, quantity, site)
    if isinstance(kind, UnitChartOf) and isinstance(written, list):
        written = {"points": written}
    if isinstance(written, dict):
        return _points(written, kind, site)
    if isinstance(written, list):
        return "\n".join(
            f"at {_text(c['time'], None, Quantity(units.TIME), site)}: "
            f"{_points(c, getattr(kind, 'curve', kind), site)}"
            for c in written
        )
    quantity = BEST_EFFICIENCY if isinstance(kind, EfficiencyOf) else quantity
    if isinstance(quantity, Quantity):
        number = units.split(written)[0] if isinstance(written, str) else written
        return (
            f"{units.show(number, 9)} {units.typeset(unit_of(written) or quantity.dimension.si)}"
        ).strip()
    return str(written).replace("_", " ") if isinstance(kind, Choice) else str(written)


def _schedule(written: object, schedule: Schedule, quantity: Quantity, site: Site) -> str:
    unit = value_unit(written)
    shown = units.typeset(unit or quantity.dimension.si)
    rows = (
        f"{units.show(quantity.number(value, unit, site), 7)} {shown}".strip()
        + f" at {units.instant(time, 7)}"
        for time, value in schedule.rows
    )
    return "; ".join(rows) + (
        f"; by a power law of exponent {schedule.exponent:g}" if schedule.exponent != 1 else ""
    )


def _points(written: dict[str, Any], kind: Kind, site: Site) -> str:
    heading = {key: value for key, value in written.items() if key not in ("points", "time")}
    if isinstance(kind, CurveOf):
        across = "velocity" if "velocity" in written else "flow"
        up = "pressure" if "pressure" in written else "head"
        names = across, next((key for key in ("power", "efficiency") if key in kind.keys), up)
        heading = {
            n: unit or q.at(site).dimension.si
            for n, q, unit in zip(names, *kind.columns(written), strict=True)
        }
        heading["shape"] = written.get("shape", "linear")
    described = ", ".join(f"{key}: {units.typeset(str(value))}" for key, value in heading.items())
    rows = written["points"]
    if len(rows) > _MOST_POINTS:
        return f"{described}\n{len(rows)} points, from {tuple(rows[0])} to {tuple(rows[-1])}"
    return f"{described}\n" + " ".join(
        f"({', '.join(map(str, row))})".replace(" ", "\u00a0") for row in rows
    )


def _title(key: str) -> str:
    return _TITLES.get(key) or key.replace("_", " ").capitalize()
