"""The tables of a case file for the nodes and the links of a model."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import Message
from ..base.units import rounded
from ..case.renaming import fresh_name
from ..schema import materials
from .model import EpanetModel, EpanetNode, Link

Keys = dict[str, Any]

GRAVITY = 9.81
_UNITS = {
    False: {"length": ("m", 1.0), "bore": ("mm", 1e-3), "flow": ("L/s", 1e-3)},
    True: {"length": ("ft", 0.3048), "bore": ("in", 0.0254), "flow": ("gpm", 3.785411784e-3 / 60)},
}
_LEAST_K, _LEAST_LOSS = 0.01, 0.002  # a valve that loses nothing is given the lesser; m
_LEAST_PRESSURE = 1.0  # m, below which a demand cannot follow the pressure
_TRICKLE = 0.01  # m/s
_LEAST_VELOCITY = 0.1  # m/s, from which a pipe's loss shows its friction


class CaseTables:
    def __init__(
        self, model: EpanetModel, speeds: Mapping[str, float], fixed_demands: bool, regulate: bool
    ) -> None:
        """`speeds` are wave speeds by material. Reducing valves `regulate`, or else are held."""
        self._model, self._speeds, self._units = model, speeds, _UNITS[model.is_american]
        self._fixed, self._regulate = fixed_demands, regulate
        self._names = {link.name for link in model.links}
        self.nodes: dict[str, Keys] = {}
        self.pipes: list[Keys] = []
        self.devices: list[Keys] = []
        self.simplified: dict[Message, list[str]] = defaultdict(list)
        """Under each remark, the names of the nodes and links that it is about."""
        for node in model.nodes.values():
            self._add_node(node)
        for link in model.links:
            add = self._add_pump if link.kind == "pump" else self._add_valve
            (self._add_pipe if link.is_pipe else add)(link)
        self.devices.sort(key=lambda device: device["kind"] == "demand")

    def _written(self, quantity: str, value: float) -> str:
        unit, size = self._units[quantity]
        return f"{value / size + 0.0:.9g} {unit}"

    def _add_device(self, stem: str, kind: str, **keys: object) -> None:
        name = fresh_name(stem, self._names) if stem in self._names else stem
        self._names.add(name)
        self.devices.append({"name": name, "kind": kind, **keys})

    def _add_node(self, node: EpanetNode) -> None:
        model, elevation = self._model, node.elevation
        if node.kind == "reservoir":  # whose elevation EPANET takes to be its level
            ends = ((link.start, link.end) for link in model.links)
            beside = (name for pair in ends if node.name in pair for name in pair)
            elevation = min(min(model.nodes[name].elevation for name in beside), node.head)
            self._remark(Message("epanet.reservoir_outlet"), node)
        position = {"position": [rounded(x, 10) for x in node.position]} if node.position else {}
        written = self._written("length", elevation)
        self.nodes[node.name] = {"name": node.name, "elevation": written, **position}
        if node.kind != "junction":
            head = self._written("length", node.head)
            self._add_device(f"{node.kind} {node.name}", "reservoir", at=node.name, head=head)
            if node.kind == "tank":
                self._remark(Message("epanet.tank_level"), node)
        elif node.name in model.fed:
            self._add_demand(node, "demand", node.demand, self._fixed)
            self._add_demand(node, "emitter", node.emitted, fixed=False)

    def _add_demand(self, node: EpanetNode, word: str, flow: float, fixed: bool) -> None:
        if abs(flow) < 1e-10:
            return
        pressure, keys = node.head - node.elevation, {"flow": self._written("flow", flow)}
        if flow < 0 or pressure < _LEAST_PRESSURE:
            self._remark(Message("epanet.fixed_inflows"), node)
            fixed = True
        else:
            keys["pressure"] = self._written("length", pressure)
        if word == "emitter" and not math.isclose(self._model.emitter_exponent, 0.5):
            self._remark(Message("epanet.emitter_power"), node)
        flag = {"fixed": True} if fixed else {}
        self._add_device(f"{word} {node.name}", "demand", at=node.name, **keys, **flag)

    def _add_pipe(self, link: Link) -> None:
        start = link.start
        if link.kind == "check":
            start = self._node_beside(link, link.start)
            ends = {"from": link.start, "to": start}
            self._add_device(f"check valve {link.name}", "check_valve", **ends)
            self._remark(Message("epanet.ideal_check_valves"), link)
        would_open = link.kind == "check" and self._model.drop(link) > 0
        if not link.is_open and (link.kind == "pipe" or would_open):
            start = self._shut_after(link, start)
            self._remark(Message("epanet.closed_pipes"), link)
        speed = self._speeds[self._model.material_of(link)]
        table: Keys = {"name": link.name, "from": start, "to": link.end}
        table["length"] = self._written("length", link.length)
        table["diameter"] = self._written("bore", link.diameter)
        table["wave_speed"] = f"{self._written('length', speed)}/s"
        local_loss = {"local_loss": rounded(link.minor_loss, 7)} if link.minor_loss else {}
        self.pipes.append(table | self._friction(link) | local_loss)

    def _friction(self, link: Link) -> Keys:
        """The friction that gives EPANET's own loss, whose formulas differ slightly from ours."""
        model, bore = self._model, link.diameter
        if model.loss_law == "H-W":
            return {"hazen_williams": rounded(link.roughness, 7)}
        speed = abs(link.flow) / _area(link)
        factor = 8 * GRAVITY * link.roughness**2 / (bore / 4) ** (1 / 3)
        if speed > _LEAST_VELOCITY:
            lost = 2 * GRAVITY * abs(model.drop(link)) / speed**2 - link.minor_loss
            factor = max(lost, 0) * bore / link.length
        if model.loss_law == "C-M":
            self._remark(Message("epanet.manning"), link)
            return {"friction_factor": rounded(factor, 7)}
        reynolds = speed * bore / model.viscosity
        roughness = min(link.roughness / 1000, bore / 20)
        if speed > _LEAST_VELOCITY and reynolds > materials.LAMINAR:
            root = math.sqrt(factor) or 1e-9
            roughness = 3.7 * bore * (10 ** (-0.5 / root) - 2.51 / (reynolds * root))
            self._remark(Message("epanet.colebrook"), link)
            if reynolds < 4000 or not 0 <= roughness < min(bore / 20, 0.01):
                return {"friction_factor": rounded(factor, 7)}
        return {"roughness": f"{1000 * roughness:.6g} mm"}

    def _add_pump(self, link: Link) -> None:
        is_off, start = not (link.is_open or link.is_stalled), link.start
        if is_off:
            start = self._shut_after(link, start)
            self._remark(Message("epanet.pumps_off"), link)
        points, shape = self._curve(link)
        (flow, across), (head, up) = self._units["flow"], self._units["length"]
        rows = [[rounded(q / across, 9), rounded(h / up, 9)] for q, h in points]
        curve = {"flow": flow, "head": head, "shape": shape, "points": rows}
        speed = 0 if is_off else rounded(link.speed, 9)
        table = {"name": link.name, "kind": "pump", "from": start, "to": link.end}
        table |= {"check_valve": not is_off, "curve": curve}
        self.devices.append(table if speed == 1 else table | {"speed": speed})
        self._remark(Message("epanet.pumps_running"), link)

    def _curve(self, link: Link) -> tuple[list[tuple[float, float]], str]:
        """A pump's points and their shape, as EPANET reads them."""
        points, speed = [(flow, head) for flow, head in link.points], link.speed or 1
        duty, lift = link.flow / speed, -self._model.drop(link) / speed**2
        if not points:
            self._remark(Message("epanet.constant_power"), link)
            return [(duty, lift) if min(duty, lift) > 1e-6 else (0.01, max(lift, 10))], "linear"
        if len(points) == 1:
            return points, "linear"
        if link.is_power_law:
            (_, top), (q1, h1), (q2, h2) = points
            power = math.log((top - h2) / (top - h1)) / math.log(q2 / q1)
            flows = np.linspace(0, max(q1 * (top / (top - h1)) ** (1 / power), duty), 13)
            if duty > 0:
                flows[max(np.abs(flows - duty).argmin(), 1)] = duty
            heads = top - (top - h1) * (flows / q1) ** power
            return list(zip(flows.tolist(), heads.round(9).tolist(), strict=True)), "smooth"

        def on_line(flow: float, a: tuple[float, float], b: tuple[float, float]) -> float:
            return a[1] + (b[1] - a[1]) * (flow - a[0]) / (b[0] - a[0])

        first = [(0.0, on_line(0, *points[:2]))] if points[0][0] > 0 else []
        last = [(1.1 * duty, on_line(1.1 * duty, *points[-2:]))] if duty > points[-1][0] else []
        return [*first, *points, *last], "linear"

    def _add_valve(self, link: Link) -> None:
        model, table = self._model, {"name": link.name, "from": link.start, "to": link.end}
        flow, drop = abs(link.flow), model.drop(link) * np.sign(link.flow)
        velocity_head = (flow / _area(link)) ** 2 / (2 * GRAVITY)
        least = min(_LEAST_K, _LEAST_LOSS / (velocity_head or 1e-9))
        if drop >= 0.99 * link.minor_loss * velocity_head - 1e-4:  # a TCV's setting overrides it
            least = link.minor_loss or least
        wide_open = self._rating(link, least)
        throttles = flow > 1e-7 and drop > 1.001 * least * velocity_head + 1e-5
        outlet = model.nodes[link.end]
        pressure = outlet.head - outlet.elevation
        is_holding = link.is_open and model.drop(link) > 0.01
        if link.kind == "PBV" and is_holding and link.flow <= _TRICKLE * _area(link):
            self._add_breaker(link)
            return
        if link.kind == "PRV" and (throttles or is_holding) and self._regulate and pressure > 0:
            setting = {"set_pressure": self._written("length", pressure), "stroke_time": "30 s"}
            self.devices.append(table | {"kind": "reducing_valve", **setting, **wide_open})
            self._remark(Message("epanet.reducing_valves"), link)
            return
        if not link.is_open or (flow <= 1e-7 and abs(model.drop(link)) > 0.01):
            keys = wide_open | {"opening": 0}
        elif throttles:
            keys = self._rating(link, drop / velocity_head)
        else:
            keys = wide_open
            if least != link.minor_loss:
                self._remark(Message("epanet.lossless_valves"), link)
        if link.kind != "TCV":
            self._remark(Message("epanet.control_valves"), link)
        self.devices.append({"name": link.name, "kind": "valve"} | table | keys)

    def _add_breaker(self, link: Link) -> None:
        """Add a pressure breaker as a pump, since EPANET's keeps its loss even against the flow."""
        lift, flow = self._model.drop(link), max(abs(link.flow), 1e-3)
        points = [[0, rounded(lift + 0.001, 9)], [rounded(2 * flow, 6), rounded(lift - 0.001, 9)]]
        ends = {"from": link.end, "to": link.start}
        curve = {"flow": "m3/s", "head": "m", "points": points}
        self.devices.append({"name": link.name, "kind": "pump", **ends, "curve": curve})
        self._remark(Message("epanet.pressure_breakers"), link)

    def _rating(self, link: Link, coefficient: float) -> Keys:
        """A valve's rated flow and head: at its steady flow, or if that is slight, at 1 m/s."""
        speed = steady if (steady := abs(link.flow) / _area(link)) > _LEAST_VELOCITY else 1.0
        return {
            "rated_flow": self._written("flow", speed * _area(link)),
            "rated_head": self._written("length", coefficient * speed**2 / (2 * GRAVITY)),
        }

    def _shut_after(self, link: Link, node: str) -> str:
        """Put a shut valve at a node, and give the node on its far side."""
        beyond = self._node_beside(link, node)
        keys = {"from": node, "to": beyond, **self._rating(link, 0.2), "opening": 0}
        self._add_device(f"valve {link.name}", "valve", **keys)
        return beyond

    def _node_beside(self, link: Link, node: str) -> str:
        name = fresh_name(f"inlet of {link.name}", {*self.nodes, *self._model.nodes})
        self.nodes[name] = self.nodes[node] | {"name": name}
        return name

    def _remark(self, remark: Message, part: EpanetNode | Link) -> None:
        self.simplified[remark].append(part.name)


def _area(link: Link) -> float:
    """A link's cross-section (m²). A pump has no bore, and is given 300 mm."""
    return math.pi * (link.diameter or 0.3) ** 2 / 4
