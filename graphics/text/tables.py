"""Results as tables. The first row of each is its heading."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...solver import Result
from ...solver.base import Floats, Measure, Message, Progress, silent
from ...solver.base.unit_systems import in_system
from ...solver.base.units import VOLUME, Dimension
from ...solver.case.allowed_pressures import surge_rating
from ...solver.criteria import slam
from ...solver.network.history import History
from ..view.chain import Chain, ChainLeg
from ..view.plane import Plane
from ..view.scales import Scale, Scales
from .prose import Number, Row, Rows, number_of
from .spreadsheet import columns_csv
from .summary import place_name


def steady_flows(result: Result, scales: Scales) -> Rows:
    term = scales.wording.term
    flow = replace(scales.flow, name=f"Steady {term('flow')}")
    rows: Rows = [[term("Pipe"), flow.title, scales.speed.title]]
    for pipe, rate in zip(result.case.pipes, result.steady.flows, strict=True):
        rows.append([pipe.name, Number(rate, flow), Number(rate / pipe.area, scales.speed)])
    return rows if result.case.medium.is_liquid else [row[:2] for row in rows]


def pipe_extremes(result: Result, scales: Scales) -> Rows:
    """Each pipe's steady flow, and its gauge pressures against its rating."""
    unit, pipes = f" ({scales.gauge.unit})", result.case.liquid_pipes
    rows = steady_flows(result, scales)
    rows[0] += [f"Highest pressure{unit}", f"Lowest{unit}", f"Rating{unit}"]
    has_allowance = any(pipe.code or pipe.surge_rating for pipe in pipes)
    rows[0] += [f"Surge rating{unit}"] * has_allowance
    for row, pipe, envelope in zip(rows[1:], pipes, result.envelopes, strict=True):
        surge = surge_rating(result.case, pipe)
        heads = [envelope.max_pressure_head, envelope.min_pressure_head, pipe.rating]
        heads += [surge.head if surge else None] * has_allowance
        row += ["none" if head is None else Number(head, scales.gauge) for head in heads]
    return rows


def extremes(result: Result, scales: Scales, digits: int = 5) -> Rows:
    unit, at = f" ({scales.up.unit})", f"at ({scales.time.unit})"
    rows: Rows = [["Node", "Engine", f"Steady{unit}", f"Highest{unit}", at, f"Lowest{unit}", at]]
    for node, state in result.steady.nodes.items():
        up, places = scales.at(node), (digits, digits - 1) * 2
        for engine, run in (("construction", result.construction), ("MOC", result.moc)):
            if run:
                reached = map(Number, run.nodes[node], (up, scales.time) * 2, places)
                rows.append([node, engine, Number(state.head, up, digits), *reached])
    return rows


def device_rows(result: Result, scales: Scales) -> Rows:
    """The quantities that each device reports. There is only a heading if none reports any."""
    rows: Rows = [["Device", "Quantity", "Least", "Greatest"]]
    for device in (element.device for element in result.steady.network.elements):
        figures = result.leading.devices.get(device.name, {})
        if reading := device.reading:
            span = _least_and_greatest(figures, reading.name, scales.of("", reading.dimension))
            rows.append([device.name, scales.say(reading), *span])
        if (setting := device.controlled) and setting != reading:
            span = _least_and_greatest(figures, setting.name, scales.of("", setting.dimension))
            rows.append([device.name, scales.say(setting), *span])
        if device.when:
            fired = scales.say(Message("control.never"))
            if figures["fired"] is not None:
                fired = Number(figures["fired"], scales.time, with_unit=True)
            rows.append([device.name, scales.say(Message("control.fired")), "", fired])
        if "water_lost" in figures:
            lost = Number(figures["water_lost"], scales.of("", VOLUME), with_unit=True)
            closings = Number(figures["closings"], suffix=" (chatter)" * bool(figures["chatters"]))
            rows += [[device.name, "water lost", "", lost], [device.name, "closings", "", closings]]
        if "water_fed" in figures:
            fed = number_of(Measure.volume(figures["water_fed"]), scales.wording)
            rows.append([device.name, "water fed", "", fed])
        rows += ([device.name, *row] for row in _slam_rows(result, device.name, scales))
        if "flow" in figures:
            several = device.pumping and device.pumping.machines > 1
            name = (
                f"flow{' of one' if several else ''} ({scales.flow.text(figures['flow'])} at first)"
            )
            rows.append([device.name, name, *_least_and_greatest(figures, "flow", scales.flow)])
    return rows


def _slam_rows(result: Result, device: str, scales: Scales) -> Iterator[Row]:
    for duty in (each for each in result.check_valves if each.name == device):
        quoted, names = slam.figures(duty), {"deceleration": Message("slam.row_deceleration")}
        if duty.valve.law:
            names |= {"velocity": Message("slam.row_velocity"), "rise": Message("slam.row_rise")}
        for key, name in names.items():
            yield [scales.say(name), "", number_of(quoted[key], scales.wording)]


def _least_and_greatest(figures: dict[str, float], name: str, scale: Scale) -> Row:
    return [Number(figures[f"{end}_{name}"], scale, with_unit=True) for end in ("min", "max")]


def cavities(result: Result, scales: Scales) -> Rows:
    """Each cavity, and the air at each air valve. There is only a heading if there are none."""
    run, pipes, found = result.leading, result.case.pipes, []
    for cavity in result.cavities:
        within = "" if cavity.pipe is None else f"within {pipes[cavity.pipe].whole}, most "
        where = f"vapour {within}at {place_name(cavity.spot, scales)}"
        found.append((where, cavity.spot.time, cavity.volume))
    for index, air in run.pockets.items():
        name = run.network.elements[index].device.name
        found.append((f"air at {name}", run.times[(air > 0).argmax()], air.max()))
    rows: Rows = [["Where the column parts", "From", "Largest"]]
    for where, time, volume in found:
        size = number_of(Measure.volume(volume), scales.wording) if volume else "not modelled"
        rows.append([where, Number(time, scales.time, 3, with_unit=True), size])
    return rows


def history_columns(result: Result, system: str = "SI") -> dict[str, Floats]:
    """Both engines' histories, on the instants of the first. The other is interpolated.

    Each name ends in its unit: that of SI, or its counterpart in the US `system`.
    """
    times = result.runs[0].times
    columns = {"time_s": times}
    for engine, run in (("construction", result.construction), ("moc", result.moc)):
        for name, dimension, values in _histories(result, run) if run else ():
            assert run
            unit = in_system(dimension.si, system)
            title = "_".join(filter(None, (f"{engine}.{name}", unit.replace("/", ""))))
            columns[title] = np.interp(times, run.times, values) / dimension.units[unit]
    return columns


def _histories(result: Result, run: History) -> Iterator[tuple[str, Dimension, Floats]]:
    medium, term = result.case.medium, result.case.wording.term
    for node in result.steady.nodes:
        yield f"{node}.{term('head')}", medium.head, run.head(node)
    for pipe in result.case.pipes:
        for node in (pipe.start, pipe.end):
            yield f"{pipe.name}.{node}.{term('flow')}", medium.flow, run.flow(pipe.name, node)
    devices = [element.device for element in run.network.elements]
    for index, device in enumerate(devices):
        if reading := device.reading:
            yield f"{device.name}.{reading.name}", reading.dimension, run.record(index).readings
    for index, device in enumerate(devices):
        if (setting := device.controlled) and setting != device.reading:
            yield f"{device.name}.{setting.name}", setting.dimension, run.settings[index]
    for index, device in enumerate(devices):
        if machine := device.pumping or device.generating:
            yield f"{device.name}.{term('flow')}", medium.flow, machine.flows(run.outflows[index])


def histories_csv(result: Result, progress: Progress = silent, mark: str = ".") -> bytes:
    return columns_csv(history_columns(result), progress, mark)


def points(plane: Plane, chain: Chain, legs: list[ChainLeg]) -> Rows:
    scales, up = plane.scales, plane.scales.at(plane.scales.pipe.end)
    heading: Row = ["Point", scales.time.title, up.title, scales.across.title, "From"]
    return [heading, *(point_row(plane, chain, leg) for leg in legs)]


def point_row(plane: Plane, chain: Chain, leg: ChainLeg) -> Row:
    """The point at which a leg arrives."""
    scales, names, lines = plane.scales, plane.network.nodes, chain.lines(leg)
    origin, target = lines[0].origin, lines[-1].target
    largest = scales.across.shown(chain.construction.largest_flows.max()) or 1
    across = replace(scales.across, decimals=4 - math.floor(math.log10(largest)))
    return [
        f"{names[target.node]} {chain.index(target.step)}",
        Number(chain.time(target.step), scales.time),
        Number(target.head, scales.at(names[target.node]), 5),
        Number(plane.pipe_signs[lines[-1].pipe] * target.flow, across),
        f"{names[origin.node]} {chain.index(origin.step)}",
    ]
