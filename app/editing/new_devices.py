"""The keys that a new device starts with, sized for the steady state and in the units on show."""

from dataclasses import replace

import numpy as np

from ...graphics.view.plane import typical_state
from ...graphics.view.scales import Scales
from ...solver import Case
from ...solver.base import Floats, units
from ...solver.curves.schedule import Schedule
from ...solver.network.model import Network
from ...solver.schema.curve import Curve
from ...solver.schema.fields import Head, Kind, Quantity, kind_of
from ...solver.schema.schedule import ScheduleOf
from ...solver.steady import SteadyState
from ..device_kinds import DesignPoint, device_kind

Written = dict[str, object]
OFFTAKE = 0.2
"""The share of the line's flow for which a device along the line is sized."""
_US_UNITS = {"mm": "in", "cm2": "in2", "m2": "ft2", "m3": "ft3"}


def design_point_at(node: str, case: Case, steady: SteadyState | None) -> DesignPoint:
    """The design point at a node. Without a steady flow, it is near a pump's greatest power."""
    site, (flow, head) = case.site(node), typical_state(case)
    head += site.elevation
    if not case.medium.is_liquid:
        return DesignPoint(site, flow, head, flow, case.travel_time)
    pumps = [(device, device.pumping) for device in case.devices if device.pumping]
    if steady and node in steady.nodes:
        head = steady.nodes[node].head
    if steady and np.abs(steady.flows).max() > 1e-3 * flow:
        flow = float(np.abs(steady.flows).max())
    elif pumps or steady:
        if pumps:
            pump, pumping = pumps[0]
            spline = pump.curves["curve",].spline
            flows, heads = spline.at(np.linspace(0, spline.pieces, 100))
            best = (flows * heads).argmax()  # the greatest hydraulic power
            flow = 0.85 * flows[best] if flows[best] > 0 else flow
            head = heads[np.abs(flows - flow).argmin()] + (pumping.suction_head or 0)
        loss = steady.network.losses(np.array(flow)).sum() if steady else 0
        head -= min(loss, 0.5 * abs(head - site.elevation))
    share = OFFTAKE if len(case.links_at(node)) > 1 else 1
    head = max(float(head), site.elevation + 1)
    return DesignPoint(site, share * float(flow), head, float(flow), case.travel_time)


def design_point_on(index: int, at: float, case: Case, steady: SteadyState | None) -> DesignPoint:
    """The design point `at` some fraction of the length of one of the case's `pipes`."""
    pipe = case.pipes[index]
    design = design_point_at(pipe.end, case, steady)
    network = steady.network if steady else Network.of(case)
    elevation = float(network.centrelines[index].at(np.array([at]))[0])
    head = float(steady.heads_in(index, np.array([at]))[0]) if steady else design.head
    site = replace(design.site, elevation=elevation, area=pipe.area, sense=1)
    return design._replace(site=site, head=max(head, elevation + 1), flow=design.line_flow)


def design_point_in_line(
    index: int, chainage: float, kind: str, case: Case, steady: SteadyState | None
) -> DesignPoint:
    """The design point in a pipe of the case file. Its flow counts from that pipe's start."""
    pipe = case.written_pipes[index]
    part, place = case.locate(pipe.name, chainage)
    design = design_point_at(pipe.end, case, steady)
    if case.medium.kinds[kind].needs_two_nodes({}):
        design = design_point_on(part, place, case, steady)
    return design._replace(flow=(steady.flows[part] if steady else 0) or design.flow)


def starting_keys(kind: str, design: DesignPoint, scales: Scales) -> Written:
    model, site = scales.case.medium.kinds[kind], design.site

    def written(value: bool | float | Schedule | Curve, reader: Kind) -> object:
        if isinstance(value, Curve):
            return written_curve(scales, value.array, value.shape, digits=3)
        quantity = reader.quantity if isinstance(reader, ScheduleOf) else reader
        if not isinstance(quantity, Quantity):
            return value
        unit = quantity.at(site).usual or quantity.at(site).dimension.si
        unit = _US_UNITS.get(unit, unit) if scales.system == "US" else unit
        unit = scales.flow.unit if quantity.at(site).dimension is site.flow else unit
        unit, digits = (scales.head.unit, 4) if isinstance(quantity, Head) else (unit, 3)
        if isinstance(value, Schedule):
            rows = [[t, units.rounded(quantity.number(v, unit, site), 2)] for t, v in value.rows]
            return {"unit": unit, "points": rows}
        if abs(value) >= abs(site.elevation) >= 100:  # the elevation uses up a level's first digits
            digits += 2
        return quantity.write(value, f"1 {unit}", site, digits)

    values = device_kind(model).starting_values(design)
    return {key: written(value, kind_of(model, key)) for key, value in values.items()}


def written_curve(scales: Scales, points: Floats, shape: str, digits: int = 5) -> Written:
    """Points in SI units as a case file's curve, in the units on show."""
    flow, head = scales.flow, scales.head
    rows = [
        [units.rounded(flow.shown(q), digits), units.rounded(head.shown(h), digits + 1)]
        for q, h in (points + 0.0).tolist()
    ]
    return {"flow": flow.unit, "head": head.unit, "shape": shape, "points": rows}
