"""Converting a device into a free curve with the same characteristic."""

import numpy as np

from ...graphics.view.scales import Scales
from ...solver import Result
from ...solver.base import Floats, units
from ...solver.case.draft import Draft
from ...solver.network.model import Element
from .devices import location_keys
from .new_devices import written_curve

_POINTS = 9


def as_free_curve(scales: Scales, element: Element, index: int, result: Result | None) -> Draft:
    """Replace a device. One that is operated becomes curves at several instants."""
    device, positions = element.device, _positions(element, index, result)
    is_polyline = any(curve.shape == "linear" for curve in device.curves.values())
    straight = is_polyline or len(positions) == 2
    curves = []
    for time, just_after in _instants(element):
        instant = time + 1e-9 * just_after * scales.case.rough_duration
        points = element.characteristic.at(instant)(positions) * (element.site.sense, 1)
        curve = written_curve(scales, points, "linear" if straight else "smooth")
        curves.append({"time": f"{units.rounded(time)} s", **curve} if curves else curve)
    location = location_keys(scales.case, device.node)
    table = {"name": device.name, "kind": "curve", **location, "curve": curves[0]}
    if len(curves) > 1:
        table["later"] = curves[1:]
    return scales.case.draft.set(("device", index), table)


def _instants(element: Element) -> list[tuple[float, bool]]:
    """The times at which to copy the curve, each with whether it lies just after a jump."""
    instants = {(0.0, False)}
    for schedule in element.device.movements.values():
        if schedule.moves:
            times = schedule.times
            jumps = [False, *(np.diff(times) == 0).tolist()]
            instants |= set(zip(times, jumps, strict=True))
            if schedule.exponent != 1 or len(element.characteristic.knots(0.02)) > 2:
                instants |= {(time, False) for time in np.linspace(times[0], times[-1], 9)}
    return sorted({(units.rounded(float(time), 12), after) for time, after in instants})


def _positions(element: Element, index: int, result: Result | None) -> Floats:
    """Positions along the characteristic that cover the run with a margin."""
    characteristic, device = element.characteristic, element.device
    if device.curves:
        first, last = max(characteristic.drawn[0], 0), characteristic.drawn[1]
        is_one_way = not element.resting_curve(np.array([-1.0]))[0, 0]
        first = 0 if is_one_way else first
        joints = np.arange(first, last + 1.0) if last > 2 else np.linspace(0, last, 7)
        return np.append(-1.0, joints) if is_one_way else joints
    run = result.construction if result else None
    highest = run.extremes[element.node, 0] if run else element.site.elevation + 100
    lowest = run.extremes[element.node, 2] if run else element.site.elevation
    margin = 0.3 * max(highest - lowest, 0.2 * abs(highest - element.site.elevation), 1)
    knots = characteristic.knots(0.02)
    if len(knots) == 2:  # a straight line
        origin, further = element.resting_curve(np.array([0.0, 1.0]))
        (flow, head), (flow_step, head_step) = origin, further - origin
        if not flow_step:
            return (np.array([lowest - margin, highest + margin]) - head) / head_step
        most = max(np.abs(run.outflows[index]).max() if run else 0, margin / element.site.impedance)
        return (1.3 * most * np.array([-1, 1]) - flow) / flow_step
    heads = characteristic.at(0.0)(knots)[:, 1]
    first, last = np.interp([lowest - margin, highest + margin], heads, knots)
    positions = np.linspace(min(first, 0) if knots[0] < -1 else 0, last, _POINTS)
    if result and 0 < (start := result.steady.positions[index]) < last:
        positions[np.abs(positions[1:-1] - start).argmin() + 1] = start
    return positions
