"""Converting a device into a free curve with the same characteristic."""

from contextlib import suppress

import numpy as np
import shapely

from ...graphics.view.scales import Scales
from ...solver import Case, CaseError, Result
from ...solver.base import Floats, units
from ...solver.case.draft import Draft
from ...solver.devices.free_curve import FreeCurve
from ...solver.network.model import Element
from ...solver.schema.fields import kind_of
from .devices import location_keys
from .new_devices import written_curve
from .text_entry import written_rows

_POINTS = 9
_EXACT = 5e-4  # of the full flow, within which rows follow a law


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


def flow_law(case: Case, index: int) -> object:
    """A device's opening, written for a free curve in its place. None if it has none.

    A free curve's opening is a share of the flow, so a valve's stroke goes through its
    characteristic. A flow that changes gives its shares of the greatest.
    """
    device, written = case.devices[index], case.draft.get(("device", index, "opening"))
    law = device.schedules.get("opening") or device.schedules.get("flow")
    if not law or (written is None and not law.moves):
        return None
    capacity = getattr(device, "capacity", None)
    if written is not None and not capacity:
        with suppress(CaseError):  # unless it is written as an angle
            kind_of(FreeCurve, "opening").read(written, case.site_of(device))
            return written
    between = np.linspace(law.times[0], law.times[-1], 401)
    between = between[~np.isin(between, law.times)]
    times, shares = np.append(law.times, between), np.append(law.values, law.at(between))
    if capacity:
        shares = np.interp(shares, capacity.strokes, capacity.capacities) / max(capacity.capacities)
    elif written is None:
        shares = (shares / max(shares, key=abs)).clip(0)
    if not law.moves:
        return units.rounded(shares[0], 4)
    order, size = np.argsort(times, kind="stable"), np.array((times.max() or 1, 1))
    line = shapely.linestrings(np.column_stack((times, shares))[order] / size)
    return written_rows(shapely.get_coordinates(shapely.simplify(line, _EXACT)) * size, 5)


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
