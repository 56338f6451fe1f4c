"""What a new device starts as. It is sized to suit the line, so that it solves at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...graphics.view.plane import typical_state
from ...graphics.view.scales import Scale, Scales
from ...solver.base import units
from ...solver.devices import Pump
from ...solver.schema.fields import Site
from ...solver.steady import SteadyState

Written = dict[str, Any]


@dataclass(frozen=True)
class Duty:
    """The flow and the head that a new device should meet, and the units to write them in."""

    scales: Scales
    node: str
    flow: float
    head: float
    line_flow: float

    @classmethod
    def at(cls, node: str, scales: Scales, steady: SteadyState | None) -> "Duty":
        case, site = scales.case, scales.case.site(node)
        flow, head = typical_state(case)
        head += site.elevation
        if not case.medium.is_liquid:
            return cls(scales, node, flow, head, flow)
        pumps = [device for device in case.devices if isinstance(device, Pump)]
        if steady and node in steady.nodes:
            head = steady.nodes[node].head
        if steady and np.abs(steady.flows).max() > 1e-3 * flow:
            flow = float(np.abs(steady.flows).max())
        elif pumps or steady:
            if pumps:
                spline = pumps[0].curve.spline
                flows, heads = spline.at(np.linspace(0, spline.pieces, 100))
                best = (flows * heads).argmax()  # where it does the most work
                flow = 0.85 * flows[best] if flows[best] > 0 else flow
                head = (pumps[0].suction_head or 0) + heads[np.abs(flows - flow).argmin()]
            loss = steady.network.losses(np.array(flow)).sum() if steady else 0
            head -= min(loss, 0.5 * abs(head - site.elevation))
        share = 0.2 if len(case.links_at(node)) > 1 else 1
        return cls(
            scales, node, share * float(flow), max(float(head), site.elevation + 1), float(flow)
        )

    @property
    def site(self) -> Site:
        return self.scales.case.site(self.node)

    @property
    def crossing(self) -> float:
        return self.scales.case.travel_time

    @property
    def pressure_head(self) -> float:
        return self.head - self.scales.case.elevations[self.node]

    @property
    def jet_area(self) -> float:
        site = self.site
        return self.flow / math.hypot(
            math.sqrt(2 * site.gravity * self.pressure_head), self.flow / site.area
        )

    def flow_text(self, flow: float) -> str:
        return f"{units.rounded(self.scales.flow.shown(flow), 3)} {self.scales.flow.unit}"

    def head_text(self, head: float) -> str:
        """To four digits, and to a centimetre or so however high it lies."""
        shown = self.scales.head.shown(head)
        digits = max(4, len(str(round(abs(shown)))) + 2) if self.site.elevation else 4
        return f"{units.rounded(shown, digits)} {self.scales.head.unit}"

    def small(self, value: float, dimension: units.Dimension, si: str, us: str) -> str:
        unit = us if self.scales.system == "US" else si
        return f"{units.rounded(value / dimension.units[unit], 3)} {unit}"

    @property
    def impedance(self) -> float:
        return self.site.impedance

    def step(self, value: float, scale: Scale) -> Written:
        """A schedule that rises from nothing within a fraction of a crossing."""
        rows = [[0, 0], [units.rounded(self.crossing / 5, 1), units.rounded(scale.shown(value), 2)]]
        return {"unit": scale.unit, "points": rows}

    def bore(self, area: float) -> str:
        return self.small(math.sqrt(4 * area / math.pi), units.LENGTH, "mm", "in")

    def curve(self, flows: list[float], heads: list[float], shape: str = "smooth") -> Written:
        return written_curve(self.scales, np.column_stack((flows, heads)), shape, digits=3)


def written_curve(scales: Scales, points: np.ndarray, shape: str, digits: int = 5) -> Written:
    """SI points as a curve in the units on show."""
    rows = [
        [
            units.rounded(scales.flow.shown(flow), digits),
            units.rounded(scales.head.shown(head), digits + 1),
        ]
        for flow, head in (points + 0.0).tolist()
    ]
    return {"flow": scales.flow.unit, "head": scales.head.unit, "shape": shape, "points": rows}


def _pump(duty: Duty) -> Written:
    flows = duty.flow * np.array([0, 0.5, 1, 1.5])
    heads = duty.pressure_head * np.array([1.25, 1.19, 1, 0.68])
    intake = duty.head_text(duty.head - duty.pressure_head)
    return {"suction_head": intake, "check_valve": True, "curve": duty.curve([*flows], [*heads])}


def _curve(duty: Duty) -> Written:
    sense, shares = duty.site.sense, np.array([-1, 0, 1, 2])
    heads = duty.head + sense * 0.3 * duty.pressure_head * (shares - 1)
    return {"curve": duty.curve([*duty.flow * shares], [*heads])}


TEMPLATES: dict[str, Callable[[Duty], Written]] = {
    "reservoir": lambda duty: {"head": duty.head_text(duty.head)},
    "pump": _pump,
    "valve": lambda duty: {
        "rated_flow": duty.flow_text(duty.flow),
        "rated_head": duty.head_text(duty.pressure_head),
    },
    "nozzle": lambda duty: {"diameter": duty.bore(duty.jet_area)},
    "flexible_valve": lambda duty: {
        "area": duty.small(
            min(duty.jet_area / 0.8, 0.9 * duty.site.area),
            units.AREA,
            "cm2",
            "in2",
        ),
        "deflection": 0.2,
        "rated_head": duty.head_text(duty.pressure_head),
    },
    "orifice": lambda duty: {"diameter": duty.bore(duty.jet_area / 0.61)},
    "flow": lambda duty: {"flow": duty.flow_text(duty.flow)},
    "curve": _curve,
    **{kind: lambda duty: {} for kind in ("fixed", "free", "open", "short")},
    "force": lambda duty: {"head": duty.step(duty.head, duty.scales.head)},
    "velocity": lambda duty: {"flow": duty.step(duty.flow, duty.scales.flow)},
    "dashpot": lambda duty: {"coefficient": f"{units.rounded(2 * duty.impedance, 2)} N s/m"},
    "mass": lambda duty: {
        "mass": f"{units.rounded(duty.impedance * duty.crossing, 2)} kg",
        "flow": duty.flow_text(duty.flow),
    },
    "source": lambda duty: {
        "resistance": f"{units.rounded(duty.impedance / 4, 2)} ohm",
        "head": duty.step(duty.head, duty.scales.head),
    },
    "resistor": lambda duty: {"resistance": f"{units.rounded(4 * duty.impedance, 2)} ohm"},
    "capacitor": lambda duty: {
        "capacitance": f"{units.rounded(2e11 * duty.crossing / duty.impedance, 2)} pF"
    },
    "air_vessel": lambda duty: {
        "gas_volume": duty.small(20 * duty.line_flow * duty.crossing, units.VOLUME, "m3", "ft3")
    },
    "surge_tank": lambda duty: {"area": duty.small(10 * duty.site.area, units.AREA, "m2", "ft2")},
    "relief_valve": lambda duty: {
        "set_head": duty.head_text(units.rounded(1.2 * duty.pressure_head, 2)),
        "full_head": duty.head_text(units.rounded(1.2 * duty.pressure_head, 2) * 1.1),
        "rated_flow": duty.flow_text(duty.line_flow),
    },
    "air_valve": lambda duty: {
        "inflow_diameter": duty.bore(duty.site.area / 36),
        "outflow_diameter": duty.bore(duty.site.area / 3600),
    },
    "check_valve": lambda duty: {
        "suction_head": duty.head_text(duty.head - 0.8 * duty.pressure_head)
    },
}


IN_LINE: dict[str, Callable[[Duty], Written]] = {
    "check_valve": lambda duty: {},
    "valve": lambda duty: {
        "rated_flow": duty.flow_text(duty.flow),
        "rated_head": duty.head_text(0.02 * duty.pressure_head),
    },
    "orifice": lambda duty: {"diameter": duty.bore(0.5 * duty.site.area)},
    "pump": lambda duty: {
        "curve": _pump(replace(duty, head=duty.head - 0.7 * duty.pressure_head))["curve"]
    },
}
