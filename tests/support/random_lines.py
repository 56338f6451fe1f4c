"""Seeded random lines with every kind of device, and changes to them that should change nothing."""

import copy
import math

import numpy as np

from bergeron.solver.case.draft import Draft
from bergeron.solver.case.validation import validate

LEVELS = ("head", "suction_head", "outlet_head", "top", "bottom", "level", "crest")
FLOW = 0.05
LOOPED, PULSED = 18, 22


def case_of(data):
    return validate(Draft(data))


def random_line(seed, cavitation=False):
    """A tree that hangs from one source. The seed's remainders see to it that every kind comes.

    From the seed `LOOPED` on it has a loop, and friction that follows the flow. With the seed
    `PULSED`, a piston pump feeds an outfall.
    """
    rng = np.random.default_rng(seed)
    pipes, devices, nodes = [], [], {"n0": 0.0}

    def node():
        nodes[name := f"n{len(nodes)}"] = round(rng.uniform(-5, 12), 2)
        return name

    def add(table, **place):
        devices.append({"name": f"d{len(devices)}", **place, **table})

    def pipe(start):
        friction = [{"friction_factor": rng.uniform(0.01, 0.03)}, {"roughness": 1e-4}]
        pipes.append(
            {"name": f"p{len(pipes)}", "from": start, "to": node()}
            | {"length": 200.0 * rng.integers(1, 5), "wave_speed": rng.choice([500.0, 1000.0])}
            | {"diameter": rng.choice([0.25, 0.3, 0.4]), **friction[rng.integers(2)]}
        )
        return pipes[-1]["to"]

    for table in [_PISTON_PUMP] if seed == PULSED else _pick(_SOURCES, seed)(rng):
        add(table, at="n0")
    inner = pipe("n0")
    add(_pick(_GUARDS, seed)(rng), at=inner)
    fork = pipe(inner)
    if in_line := _pick(_IN_LINE, seed)(rng):
        beyond = node()
        nodes[beyond] = nodes[fork]
        add(in_line, **{"from": fork, "to": beyond})
        fork = pipe(beyond)
    is_looped = seed >= LOOPED
    outlet = _pick(_LATER_OUTLETS if is_looped else _OUTLETS, seed)(rng)
    add({"kind": "outfall", "crest": 31.0} if seed == PULSED else outlet, at=pipe(fork))
    add({"kind": "valve", **_valve(rng), "outlet_head": 30.0}, at=pipe(fork))
    friction = _pick(("quasi-steady", "unsteady"), seed // 2) if is_looped else "steady"
    if is_looped:
        pipes.append(pipes[1] | {"name": f"p{len(pipes)}", "length": 1000.0, "diameter": 0.2})
    return {
        "format": 1,
        "run": {"duration": 12, "cavitation": cavitation, "friction": friction},
        "node": [{"name": name, "elevation": z} for name, z in nodes.items()],
        "pipe": [{k: v if isinstance(v, str) else float(v) for k, v in p.items()} for p in pipes],
        "device": devices,
    }


def _pick(choices, seed):
    return choices[seed % len(choices)]


def _move(rng, to):
    start = round(rng.uniform(0, 1), 1)
    return [[start, 1.0], [start + round(rng.uniform(2, 5), 1), to]]


def _valve(rng):
    return {"rated_flow": FLOW, "rated_head": 45.0, "opening": _move(rng, 0.0)}


def _pump(rng, lift=80.0, **keys):
    points = [[FLOW * share, lift * (1.25 - 0.06 * share**2)] for share in (0, 1, 2, 3)]
    shape = str(rng.choice(["linear", "smooth", "quadratic"]))
    return {"kind": "pump", "curve": {"shape": shape, "points": points}, **keys}


_TRIP = {"time": 0.5, "inertia": 6.0, "rated_speed": "1450 rpm"}
_PISTON_PUMP = {"kind": "piston_pump", "flow": FLOW, "rated_speed": "20 rpm", "plungers": 3}
_SOURCES = (
    lambda rng: [{"kind": "reservoir", "head": rng.uniform(70, 90)}],
    lambda rng: [_pump(rng, suction_head=2.0, check_valve=True, trip=_TRIP)],
    lambda rng: [_pump(rng, suction_head=2.0, speed=_move(rng, 0.0))],
    lambda rng: [_pump(rng, suction_head=2.0, trip=_TRIP)],
    lambda rng: [
        _pump(rng, suction_head=2.0, check_valve=True),
        _pump(rng, suction_head=2.0, check_valve=True, trip=_TRIP),
    ],
    lambda rng: [{"kind": "check_valve", "suction_head": 85.0, "loss_coefficient": 2.0}],
    lambda rng: [{"kind": "reservoir", "head": [[0, 80.0], [3, 90.0]]}],
)
_GUARDS = (
    lambda rng: {"kind": "air_vessel", "gas_volume": rng.uniform(0.2, 2), "inflow_loss": 300.0},
    lambda rng: {"kind": "surge_tank", "area": rng.uniform(0.1, 1), "outflow_loss": 50.0},
    lambda rng: {"kind": "relief_valve", "set_head": 95.0, "full_head": 110.0, "rated_flow": FLOW},
    lambda rng: {"kind": "air_valve", "inflow_diameter": 0.05, "outflow_diameter": 0.004},
    lambda rng: {"kind": "flow", "flow": [[0, 0.01], [2, 0.0]]},
    lambda rng: {"kind": "feed_tank", "level": 25.0, "area": 2.0, "outflow_diameter": 0.1},
    lambda rng: {"kind": "flow", "flow": [[0, 0.0], [2, 0.01]]},
    lambda rng: {"kind": "air_vessel", "gas_volume": 0.5, "inflow_diameter": 0.1},
    lambda rng: {"kind": "surge_tank", "area": 0.3, "outflow_diameter": 0.15},
    lambda rng: {"kind": "relief_valve", "set_head": 90.0, "full_head": 95.0, "rated_flow": FLOW},
    lambda rng: {"kind": "air_vessel", "precharge": 50.0, "total_volume": rng.uniform(0.2, 2)},
)
_IN_LINE = (
    lambda rng: None,
    lambda rng: {"kind": "check_valve", "loss_coefficient": 1.5, "bore": 0.25},
    lambda rng: {"kind": "orifice", "diameter": 0.18, "bore": 0.3},
    lambda rng: _pump(rng, lift=20.0),
    lambda rng: {
        "kind": "valve",
        "characteristic": {"coefficient": "K", "points": [[0.1, 400], [0.5, 8], [1, 0.5]]},
        "opening": _move(rng, 0.1),
        "bore": 0.3,
    },
    lambda rng: None,
    lambda rng: {"kind": "valve", "rated_flow": 2 * FLOW, "rated_head": 3.0},
    lambda rng: {
        "kind": "reducing_valve",
        "set_pressure": 55.0,
        "rated_flow": 0.2,
        "rated_head": 3.0,
    },
    lambda rng: {"kind": "orifice", "diameter": 0.2, "bore": 0.3, "opening": _move(rng, 0.3)},
)
_OUTLETS = (
    lambda rng: {"kind": "valve", **_valve(rng)},
    lambda rng: {"kind": "nozzle", "diameter": 0.04, "opening": _move(rng, 0.2)},
    lambda rng: {"kind": "orifice", "diameter": 0.05, "outlet_head": 20.0},
    lambda rng: {"kind": "flexible_valve", "area": 0.0014, "deflection": 0.1, "rated_head": 70.0},
    lambda rng: {"kind": "curve", "curve": {"points": [[-FLOW, 20.0], [0, 40.0], [FLOW, 75.0]]}},
    lambda rng: {"kind": "flow", "flow": [[0, FLOW], [4, 0.2 * FLOW]]},
    lambda rng: {"kind": "valve", **_valve(rng), "characteristic": "gate", "outlet_head": 25.0},
    lambda rng: {"kind": "valve", **_valve(rng), "opening": [[0, 0.0], [3, 1.0]]},
)
_LATER_OUTLETS = (
    lambda rng: {"kind": "demand", "flow": [[0, FLOW], [3, 0.0]], "pressure": 60.0},
    lambda rng: {
        "kind": "turbine",
        "rated_head": 50.0,
        "rated_flow": FLOW,
        "rated_speed": "1500 rpm",
        "inertia": 6.0,
        "outlet_head": 15.0,
        "rejection": 0.5,
        "opening": _move(rng, 0.0),
    },
)


def raised(data, by):
    data = copy.deepcopy(data)
    for node in data["node"]:
        node["elevation"] += by
    for device in data["device"]:
        for key in device.keys() & LEVELS:
            value = device[key]
            device[key] = [[t, h + by] for t, h in value] if isinstance(value, list) else value + by
        if device["kind"] == "curve":
            device["curve"]["points"] = [[q, h + by] for q, h in device["curve"]["points"]]
    return data


def reordered(data):
    return data | {key: data[key][::-1] for key in ("node", "pipe", "device")}


def reversed_pipes(data):
    """A flow or a curve at an end counts along its pipe, and so changes sign with it."""
    data = copy.deepcopy(data)
    ends = {pipe["to"] for pipe in data["pipe"]} - {pipe["from"] for pipe in data["pipe"]}
    for pipe in data["pipe"]:
        pipe["from"], pipe["to"] = pipe["to"], pipe["from"]
    for device in data["device"]:
        if device.get("at") in ends and device["kind"] == "flow":
            device["flow"] = [[t, -q] for t, q in device["flow"]]
        if device["kind"] == "curve":
            device["curve"]["points"] = [[-q, h] for q, h in device["curve"]["points"]]
    return data


def split(data):
    """The first pipe in two halves."""
    first, *others = data["pipe"]
    level = {node["name"]: node["elevation"] for node in data["node"]}
    middle = {"name": "middle", "elevation": (level[first["from"]] + level[first["to"]]) / 2}
    half = first | {"length": first["length"] / 2}
    halves = [half | {"to": "middle"}, half | {"name": "half", "from": "middle"}]
    return data | {"pipe": [*halves, *others], "node": [*data["node"], middle]}


def new_name(name):
    """Names that sort the other way round."""
    return f"É {99 - int(name[1:])}.{name[0]}"


def renamed(data):
    keys = ("name", "from", "to", "at")
    return data | {
        section: [{k: new_name(v) if k in keys else v for k, v in t.items()} for t in data[section]]
        for section in ("node", "pipe", "device")
    }


def in_us_units(data):
    foot, gpm = 0.3048, 3.785411784e-3 / 60
    sizes = dict.fromkeys(("length", "elevation", "rated_head", "set_head", *LEVELS), (foot, "ft"))
    sizes |= dict.fromkeys(("diameter", "bore", "roughness", "inflow_diameter"), (foot / 12, "in"))
    sizes |= {"wave_speed": (foot, "fps"), "rated_flow": (gpm, "gpm")}
    sizes |= {"area": (foot**2, "ft2"), "gas_volume": (60 * gpm, "gal")}

    def converted(key, value):
        if key == "curve":
            points = [[q / gpm, h / foot] for q, h in value["points"]]
            return value | {"flow": "gpm", "head": "ft", "points": points}
        if key in sizes and isinstance(value, float) and math.isfinite(value):
            return f"{value / sizes[key][0]!r} {sizes[key][1]}"
        return value

    return data | {
        section: [{k: converted(k, v) for k, v in table.items()} for table in data[section]]
        for section in ("node", "pipe", "device")
    }
