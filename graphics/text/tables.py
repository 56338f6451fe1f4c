"""Results as tables. The first row of each is its heading."""

import csv
import io
import math
import re
from dataclasses import replace

import numpy as np

from ...solver import Result
from ...solver.base.arrays import Floats
from ...solver.base.progress import Progress, silent
from ...solver.base.units import VOLUME
from ..view.chain import Chain, Leg
from ..view.plane import Plane
from ..view.scales import Scale, Scales
from .prose import Rows

_ROWS_AT_ONCE = 5000
_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?( [\w/%°³² ]+)?")


def steady_flows(result: Result, scales: Scales) -> Rows:
    medium = result.case.medium
    rows = [
        [
            medium.reword("Pipe"),
            f"Steady {scales.flow.title[0].lower()}{scales.flow.title[1:]}",
            scales.speed.title,
        ]
    ]
    for pipe, flow in zip(result.case.pipes, result.steady.flows, strict=True):
        rows.append([pipe.name, scales.flow.number(flow), scales.speed.number(flow / pipe.area)])
    return rows if medium.is_liquid else [row[:2] for row in rows]


def pipe_extremes(result: Result, scales: Scales) -> Rows:
    """Each pipe's steady flow, and its gauge pressures against its rating."""
    unit = f" ({scales.gauge.unit})"
    rows = steady_flows(result, scales)
    rows[0] += [f"Highest pressure{unit}", f"Lowest{unit}", f"Rating{unit}"]
    for row, pipe, envelope in zip(
        rows[1:], result.case.liquid_pipes, result.envelopes, strict=True
    ):
        heads = envelope.max_pressure_head, envelope.min_pressure_head, pipe.rating
        row += ["none" if head is None else scales.gauge.number(head) for head in heads]
    return rows


def extremes(result: Result, scales: Scales, digits: int = 5) -> Rows:
    unit, time = f" ({scales.up.unit})", f"at ({scales.time.unit})"
    rows = [["Node", "Engine", f"Steady{unit}", f"Highest{unit}", time, f"Lowest{unit}", time]]
    for node, state in result.steady.nodes.items():
        up = scales.at(node)
        for engine, run in (("construction", result.construction), ("MOC", result.moc)):
            if run:
                values = zip(
                    (up, scales.time) * 2, run.nodes[node], (digits, digits - 1) * 2, strict=True
                )
                rows.append(
                    [
                        node,
                        engine,
                        up.number(state.head, digits),
                        *(Scale.number(*value) for value in values),
                    ]
                )
    return rows


def device_rows(result: Result, scales: Scales) -> Rows:
    """Each device's own figures. There is only a heading if none has any."""
    rows = [["Device", "Quantity", "Least", "Greatest"]]
    for device in (element.device for element in result.steady.network.elements):
        if reading := device.reading:
            figures, scale = result.leading.devices[device.name], scales.of("", reading.dimension)
            least, most = (scale.text(figures[f"{end}_{reading.name}"]) for end in ("min", "max"))
            rows.append([device.name, reading.name.replace("_", " "), least, most])
            if "water_lost" in figures:
                lost = scales.of("", VOLUME).text(figures["water_lost"])
                closings = f"{figures['closings']}{' (chatter)' if figures['chatters'] else ''}"
                rows.append([device.name, "water lost", "", lost])
                rows.append([device.name, "closings", "", closings])
            if "water_fed" in figures:
                rows.append([device.name, "water fed", "", scales.volume(figures["water_fed"])])
        if "flow" in (figures := result.leading.devices.get(device.name, {})):
            steady, least, most = (
                scales.flow.text(figures[k]) for k in ("flow", "min_flow", "max_flow")
            )
            rows.append([device.name, f"flow of one ({steady} at first)", least, most])
    return rows


def history_columns(result: Result) -> dict[str, Floats]:
    """Both engines in SI units, on the instants of the first. The other is interpolated."""
    times = result.runs[0].times
    medium, columns = result.case.medium, {"time_s": times}
    head, flow = (
        f"{medium.reword(word)}_{d.si.replace('/', '')}"
        for word, d in (("head", medium.head), ("flow", medium.flow))
    )
    for engine, run in (("construction", result.construction), ("moc", result.moc)):
        if not run:
            continue
        for node in result.steady.nodes:
            columns[f"{engine}.{node}.{head}"] = np.interp(times, run.times, run.head(node))
        for pipe in result.case.pipes:
            for node in (pipe.start, pipe.end):
                flows = np.interp(times, run.times, run.flow(pipe.name, node))
                columns[f"{engine}.{pipe.name}.{node}.{flow}"] = flows
        for index, device in enumerate(element.device for element in run.network.elements):
            if reading := device.reading:
                name = "_".join(filter(None, (reading.name, reading.dimension.si.replace("/", ""))))
                columns[f"{engine}.{device.name}.{name}"] = np.interp(
                    times, run.times, run.record(index).readings
                )
        for index, device in enumerate(element.device for element in run.network.elements):
            if (own := device.own_flows(run.draws[index])) is not None:
                columns[f"{engine}.{device.name}.{flow}"] = np.interp(times, run.times, own)
    return columns


def histories_csv(result: Result, progress: Progress = silent, mark: str = ".") -> bytes:
    columns, text = history_columns(result), io.StringIO()
    rows = np.column_stack(list(columns.values())) + 0.0
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        progress("Writing the histories", start / len(rows))
        np.savetxt(text, rows[start : start + _ROWS_AT_ONCE], fmt="%.10g", delimiter=",")
    numbers = (
        text.getvalue() if mark == "." else text.getvalue().replace(",", ";").replace(".", mark)
    )
    return _encoded(delimited([list(columns)], _separator(mark)) + numbers)


def csv_file(rows: Rows, mark: str = ".") -> bytes:
    return _encoded(delimited(rows, _separator(mark), mark))


def _separator(mark: str) -> str:
    """That which a spreadsheet expects beside a decimal mark."""
    return "," if mark == "." else ";"


def _encoded(text: str) -> bytes:
    """Excel takes text for UTF-8 only after a byte-order mark, which plain ASCII can do without."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def points_heading(scales: Scales) -> list[str]:
    own = scales.at(scales.pipe.end)
    return ["Point", scales.time.title, own.title, scales.across.title, "From"]


def point_row(plane: Plane, chain: Chain, leg: Leg) -> list[str]:
    """The point at which a leg arrives."""
    scales, names, lines = plane.scales, plane.network.nodes, chain.lines(leg)
    origin, target = lines[0].origin, lines[-1].target
    largest = scales.across.shown(chain.construction.largest_flows.max()) or 1
    across = replace(scales.across, decimals=4 - math.floor(math.log10(largest)))
    return [
        f"{names[target.node]} {chain.index(target.step)}",
        scales.time.number(chain.time(target.step)),
        scales.at(names[target.node]).number(target.head, 5),
        across.number(plane.pipe_signs[lines[-1].pipe] * target.flow),
        f"{names[origin.node]} {chain.index(origin.step)}",
    ]


def delimited(rows: Rows, separator: str = ",", mark: str = ".") -> str:
    """Rows for a spreadsheet, which must take no user's text for a formula."""

    def inert(cell: str) -> str:
        if _NUMBER.fullmatch(cell) and cell.count(".") == 1:
            return cell.replace(".", mark)
        is_formula = cell.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(cell)
        return f"'{cell}" if is_formula else cell

    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
        map(inert, r) for r in rows
    )
    return text.getvalue()
