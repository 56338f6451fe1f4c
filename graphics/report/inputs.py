"""Every input of a case, with its unit."""

import math
from collections.abc import Iterable, Iterator

from ...solver import Case, Result
from ...solver.base import Measure, Role, Wording, units
from ...solver.case.allowed_pressures import surge_rating
from ...solver.devices import Device
from ...solver.schema.fields import kind_of
from ...solver.schema.pipe import Pipe
from ...solver.schema.profile import DISTANCE, ProfileOf
from ...solver.schema.standard_pipes import standard_of
from ..text.prose import Block, Heading, Number, Paragraph, Rows, sentence
from ..view.scales import Scales
from .written_values import Input, WrittenValues, bracketed

_PLACE_KEYS = ("name", "kind", "at", "from", "to", "on")
_PIPE_TABLES = (
    ("from", "to", "length", "diameter", "wave_speed", "friction_factor", "local_loss", "rating"),
    ("material", "outer_diameter", "sdr", "wall", "roughness", "hazen_williams"),
    ("anchoring", "modulus", "poisson_ratio", "ovality", "collapse_rating", "min_pressure"),
    ("code", "surge_rating", "flanges", "fittings_rating", "fittings_surge_rating"),
    ("fatigue_strength", "fatigue_exponent"),
)
INPUT_HEADING = "Input", "Value"


def inputs(result: Result, for_spreadsheet: bool = False) -> Iterator[Block]:
    """The inputs under headings. A spreadsheet gets tables where the report saves room by text."""
    case = result.case
    values = WrittenValues(case.site(), Scales.of_case(case).wording)

    def listed(found: Iterable[Input]) -> Iterator[Block]:
        found = list(found)
        yield [[*INPUT_HEADING], *([each.title, each.cell] for each in found)]
        for each in (each for each in found if each.points and for_spreadsheet):
            yield from (Paragraph(each.title), *each.points)

    def of_table(name: str, skipped: tuple[str, ...] = ()) -> Iterator[Input]:
        return values.of_table(getattr(case, name), case.draft.get((name,), {}), skipped)

    note = "A value in brackets was not given: it is a default, or follows from others."
    yield Paragraph(note, "muted")
    if case.medium.is_liquid:
        yield Heading("Limits, run and fluid")
        limits = of_table("limits", tuple(case.unused_limits))
        yield from listed((*limits, *of_table("run"), *of_table("fluid")))
        yield Heading("Pipes")
        yield from _pipe_tables(result, values)
        yield from _walls_and_profiles(case, values, for_spreadsheet)
        yield Heading("Nodes")
        nodes: Rows = [[node.name, _elevation(case, node.name, values)] for node in case.nodes]
        in_a_line = "; ".join(f"{name} at {elevation}" for name, elevation in nodes)
        yield [["Node", "Elevation"], *nodes] if for_spreadsheet else Paragraph(f"{in_a_line}.")
    else:
        yield Heading("Run")
        yield from listed(of_table("run", case.medium.foreign))
        for index, section in enumerate(case.pipes):
            yield Heading(f"{section.name}: section from {section.start} to {section.end}")
            written = case.draft.get(("pipe", index))
            yield from listed(values.of_table(section, written, _PLACE_KEYS))
    for index, device in enumerate(case.devices):
        if found := inputs_of_device(case, index, values.wording):
            yield Heading(device_title(device))
            yield from listed(found)
        else:
            yield Paragraph(f"{device_title(device)}.")


def device_title(device: Device) -> str:
    where = f"from {device.start} to {device.end}" if device.in_line else f"at {device.at}"
    where = f"on {device.on}" if device.on else where
    return f"{device.name}: {device.kind.replace('_', ' ')} {where}"


def inputs_of_device(case: Case, index: int, wording: Wording | None = None) -> list[Input]:
    """The inputs of one device. One that has no effect says so."""
    device, written = case.devices[index], case.draft.get(("device", index))
    values = WrittenValues(case.site_of(device), wording or Scales.of_case(case).wording)
    trip, idle = device.pumping and device.pumping.trip, {}
    if trip and device.schedules["speed"].moves_after(trip.time):
        idle["speed",] = f"after the trip at {case.wording.say(Measure.time(trip.time))}"
    if trip and trip.restart is None:
        idle["trip", "run_up"] = "without a restart"
    found = {each.keys: each for each in values.of_table(device, written, _PLACE_KEYS)}
    for keys in idle.keys() & found.keys():
        cell = f"{found[keys].cell}; it has no effect {idle[keys]}"
        found[keys] = found[keys]._replace(cell=cell)
    return list(found.values())


def _elevation(case: Case, node: str, values: WrittenValues) -> str | Number:
    place = case.draft.find("node", node)
    written = case.draft.get((*place, "elevation")) if place else None
    return values.of_key(("elevation",), written, case.elevations[node], DISTANCE).cell


def _pipe_tables(result: Result, values: WrittenValues) -> Iterator[Rows]:
    pipes = result.case.written_pipes
    for keys in _PIPE_TABLES:
        columns: Rows = [["Pipe", *(pipe.name for pipe in pipes)]]
        for key in keys:
            cells = [_pipe_cell(result, index, key, values) for index in range(len(pipes))]
            if any(cells):
                columns.append([sentence(values.words(key)), *cells])
        standards = [standard_of(pipe) for pipe in pipes if "material" in keys]
        if any(standards):
            names = (f"{s.title} ({s.series.standard})" if s else "" for s in standards)
            columns.append(["Standard size", *names])
        if columns[1:]:
            yield list(map(list, zip(*columns, strict=True)))


def _walls_and_profiles(case: Case, values: WrittenValues, as_tables: bool) -> Iterator[Block]:
    for index, pipe in enumerate(case.written_pipes):
        if isinstance(pipe, Pipe) and pipe.creep:
            unit = "psi" if values.wording.system == "US" else "Pa"
            size, show = units.PRESSURE.units[unit], units.show
            terms = (f"{show(j * size)} /{unit} in {show(t)} s" for t, j in pipe.creep_elements)
            typical = ", as is typical" * isinstance(pipe.creep, str)
            yield Paragraph(f"The wall of {pipe.name} creeps by {', '.join(terms)}{typical}.")
        if written := case.draft.get(("pipe", index, "profile")):
            title = f"The profile of {pipe.name}"
            profile = values.of_key(("profile",), written, None, ProfileOf())
            yield Paragraph(title if as_tables else f"{title}, in {profile.cell}")
            yield from profile.points if as_tables else ()


def _pipe_cell(result: Result, index: int, key: str, values: WrittenValues) -> str | Number:
    """A pipe's value as it was written, or else as it was used, if it played a part."""
    case = result.case
    pipe = case.written_pipes[index]
    assert isinstance(pipe, Pipe)
    if key == "friction_factor":
        used = result.steady.network.pipes[case.locate(pipe.name, -math.inf)[0]].friction_factor
    elif key not in pipe.model_fields_set and (head := _derived_rating(case, pipe, key)):
        return bracketed(Number(head, values.wording.scale(Role.PRESSURE_HEAD), with_unit=True))
    elif key == "local_loss" or key in pipe.unused_keys():
        used = None
    else:
        used = getattr(pipe, key, None)
    written = case.draft.get(("pipe", index, key))
    return values.of_key((key,), written, used, kind_of(Pipe, key)).cell


def _derived_rating(case: Case, pipe: Pipe, key: str) -> float | None:
    if key == "surge_rating" and pipe.code and (allowed := surge_rating(case, pipe)):
        return allowed.head
    return getattr(pipe, key) if key in ("rating", "collapse_rating") else None
