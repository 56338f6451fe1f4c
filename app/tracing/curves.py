"""The curves that a datasheet offers, how they enter a case, and whether they make sense."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solver import Case
from ...solver.base import Floats, Measure, Message, units
from ...solver.case.draft import Draft
from ...solver.case.scenarios import without_stale_keys
from ...solver.case.validation import validate
from ...solver.readers import Imported
from ...solver.schema.curve import Curve
from ...solver.schema.fields import PLAIN, Head, Quantity
from ..editing.imported_tables import curve_keys, with_imported_curve
from ..plane.drawn_curves import CurveTarget
from .chart import PrintedChart

_ON_THE_AXIS = 0.01  # of the greatest flow
_PAST_THE_AXIS = 0.04  # of it too: a level line may run on into a tick
_UNSEEN_HUMP = 0.002  # of the greatest value: less than the thickness of a printed line
_EFFICIENCIES = 0.2, 0.95  # between which lies the best efficiency of a real pump
_LEAST_SPAN = 0.75


class SheetCurve(NamedTuple):
    """A curve against flow that can be traced."""

    key: str
    """The name of its values. For any but the head, that is also its key in a pump's table."""
    title: str
    quantity: Quantity
    units: tuple[str, ...]
    rival: str = ""
    """The key of a pump that cannot be given beside it."""


HEAD = SheetCurve("head", "{-Head}", Head(), ("m", "ft", "bar", "kPa", "psi"))
FURTHER_CURVES = (
    SheetCurve(
        "power", "Shaft power", Quantity(units.POWER), ("kW", "hp", "W", "MW"), "efficiency"
    ),
    SheetCurve("efficiency", "Efficiency", PLAIN, ("%",), "power"),
    SheetCurve("npsh", "NPSH", Quantity(units.LENGTH), ("m", "ft")),
)
"""What a pump takes besides its head. Of two rivals, it takes the first."""

Traced = Mapping[str, Imported]
"""The points of each curve that has been traced, by its key."""


def read_off(chart: PrintedChart, places: Floats, key: str) -> Imported:
    """The values of some places on a chart, to no more digits than a page can give."""
    numbers = chart.values(places)
    numbers = numbers[numbers[:, 0].argsort()]
    sizes = np.maximum(np.abs(numbers).max(axis=0), 1e-12)
    if -_PAST_THE_AXIS < numbers[0, 0] / sizes[0] < _ON_THE_AXIS:
        numbers[0] = 0, np.interp(0, *numbers.T)
        numbers = numbers[numbers[:, 0] >= 0]
    if abs(numbers[0, 1]) < _ON_THE_AXIS / 2 * sizes[1]:
        numbers[0, 1] = 0
    rise = numbers[: numbers[:, 1].argmax() + 1, 1]
    if np.ptp(rise) < _UNSEEN_HUMP * sizes[1]:  # noise must not make a flat curve unstable
        rise[:] = np.sort(rise)[::-1]
    steps = 10 ** (np.floor(np.log10(sizes)) - 3)
    numbers = np.round(numbers / steps) * steps
    numbers = numbers[np.unique(numbers[:, 0], return_index=True)[1]]
    return Imported(numbers, (chart.across.unit, chart.up.unit), ("flow", key))


def with_traced(target: CurveTarget, traced: Traced) -> tuple[Draft, list[Message]]:
    """The target's draft with the traced curves, and any remarks on what stays or is left out."""
    draft, table, remarks = target.draft, target.place[:2], list[Message]()
    taken: list[SheetCurve] = []
    for curve in (curve for curve in FURTHER_CURVES if curve.key in traced):
        if any(curve.key == earlier.rival for earlier in taken):
            remarks.append(Message("tracing.left_out", key=curve.key, other=curve.rival))
        else:
            taken.append(curve)
    if head := traced.get(HEAD.key):
        companion = next((traced[curve.key] for curve in taken if curve.rival), None)
        head = replace(head, companion=companion, npsh=traced.get("npsh"))
        case = validate(without_stale_keys(draft))
        draft, remark = with_imported_curve(draft, case, target.place, head)
        draft = draft.set((*target.place, "shape"), "smooth")
        remarks += [remark] if remark else []
    if speed := draft.get((*table, "trip", "rated_speed")):
        remarks += [Message("tracing.check_speed", speed=str(speed))] if traced else []
    for curve in taken:
        draft = draft.set((*table, curve.rival), None) if curve.rival else draft
        draft = draft.set((*table, curve.key), {"shape": "smooth"} | curve_keys(traced[curve.key]))
    return draft, remarks


def doubts(case: Case, target: CurveTarget, traced: Traced) -> Iterator[Message]:
    """What makes no physical sense in a case that has taken the traced curves."""
    pump = case.devices[target.index]
    if not pump.pumping:
        return
    for key, points in traced.items():
        if (points.numbers < -_ON_THE_AXIS * np.abs(points.numbers).max(axis=0)).any():
            yield Message("tracing.negative", key=key)
    if (head := traced.get(HEAD.key)) and head.numbers[-1, 1] >= head.numbers[0, 1]:
        yield Message("tracing.rising")
    flows = pump.curves["curve",].array[:, 0]
    for key in (curve.key for curve in FURTHER_CURVES if curve.key in traced and curve.rival):
        if isinstance(curve := getattr(pump, key), Curve) and np.ptp(flows):
            low, high = curve.array[[0, -1], 0]
            if (share := np.ptp(flows.clip(low, high)) / np.ptp(flows)) < _LEAST_SPAN:
                yield Message("tracing.short", key=key, share=Measure.percent(share, 2))
    if (best := best_point(case, target)) and not _EFFICIENCIES[0] < best[1] < _EFFICIENCIES[1]:
        yield Message("tracing.impossible", efficiency=Measure.percent(best[1]))


def best_point(case: Case, target: CurveTarget) -> tuple[float, float] | None:
    """The flow (m³/s) and the value of the best efficiency, ρ g Q H / P, if the curves tell."""
    pump = case.devices[target.index]
    power, efficiency = (getattr(pump, key, None) for key in ("power", "efficiency"))
    if power:
        flows, powers = _sampled(power)
        heads = np.interp(flows, *_sampled(pump.curves["curve",]), left=0, right=0)
        values = case.weight * flows * heads / np.where(powers > 0, powers, np.inf)
    elif isinstance(efficiency, Curve):
        flows, values = _sampled(efficiency)
    else:
        return None
    return float(flows[values.argmax()]), float(values.max())


def _sampled(curve: Curve) -> tuple[Floats, Floats]:
    return curve.spline.at(np.linspace(*curve.spline.drawn, 200))
