"""A script that asks EPANET for the state of `model.inp` at time 0, and writes `state.json`.

It runs in a process of its own, since the library may crash and changes the locale. All is in SI
units, but for Darcy-Weisbach roughnesses, which are in millimetres. The library can change units
too, but forgets a pump's power in doing so.
"""

import json
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

_WARNINGS = [1, 2, 3, 4, 5, 6]
_ACCURACIES = 1e-6, 1e-5, 1e-4, 1e-3, 1e-2
_FOOT, _GALLON, _DAY = 0.3048, 3.785411784e-3, 86_400
_US_FLOWS = _FOOT**3, _GALLON / 60, 1e6 * _GALLON / _DAY, 4546.09 / _DAY, 43_560 * _FOOT**3 / _DAY
_FLOWS = *_US_FLOWS, 1e-3, 1e-3 / 60, 1e3 / _DAY, 1 / 3600, 1 / _DAY, 1
_NODES = "junction", "reservoir", "tank"
_LINKS = "check", "pipe", "pump", "PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"


class Units(NamedTuple):
    flow: float
    length: float
    bore: float
    roughness: float


def state_of(api: Any, codes: Any) -> dict[str, Any]:
    is_american = api.getflowunits() < len(_US_FLOWS)
    law = ("H-W", "D-W", "C-M")[int(api.getoption(codes.EN_HEADLOSSFORM))]
    length, bore = (_FOOT, _FOOT / 12) if is_american else (1, 1e-3)
    units = Units(_FLOWS[api.getflowunits()], length, bore, length if law == "D-W" else 1)
    is_balanced = balance(api, codes)
    nodes, links = (api.getcount(what) for what in (codes.EN_NODECOUNT, codes.EN_LINKCOUNT))
    return {
        "nodes": [node_of(api, codes, index + 1, units) for index in range(nodes)],
        "links": [link_of(api, codes, index + 1, units) for index in range(links)],
        "is_american": is_american,
        "is_balanced": is_balanced,
        "loss_law": law,
        "controls": api.getcount(codes.EN_CONTROLCOUNT) + api.getcount(codes.EN_RULECOUNT),
    }


def balance(api: Any, codes: Any) -> bool:
    """Solve the network to the finest accuracy that it reaches; whether it reached any."""
    api.setoption(codes.EN_TRIALS, max(api.getoption(codes.EN_TRIALS), 200))
    api.openH()
    for accuracy in _ACCURACIES:
        api.setoption(codes.EN_ACCURACY, accuracy)
        api.initH(codes.EN_INITFLOW)
        api.runH()
        if api.getstatistic(codes.EN_RELATIVEERROR) <= accuracy:
            return True
    return False


def node_of(api: Any, codes: Any, index: int, units: Units) -> dict[str, Any]:
    def value(name: str) -> float:
        return api.getnodevalue(index, getattr(codes, f"EN_{name}"))

    position = None
    with suppress(RuntimeError):  # it has none
        position = api.getcoord(index)
    return {
        "name": api.getnodeid(index),
        "kind": _NODES[api.getnodetype(index)],
        "elevation": value("ELEVATION") * units.length,
        "head": value("HEAD") * units.length,
        "demand": value("DEMANDFLOW") * units.flow,
        "emitted": (value("EMITTERFLOW") + value("LEAKAGEFLOW")) * units.flow,
        "position": position,
    }


def link_of(api: Any, codes: Any, index: int, units: Units) -> dict[str, Any]:
    def value(name: str) -> float:
        return api.getlinkvalue(index, getattr(codes, f"EN_{name}"))

    start, end = (api.getnodeid(node) for node in api.getlinknodes(index))
    kind, pump = _LINKS[api.getlinktype(index)], {}
    if kind == "pump":
        curve = api.getheadcurveindex(index)
        count = api.getcurvelen(curve) if curve else 0
        points = (api.getcurvevalue(curve, point + 1) for point in range(count))
        pump = {
            "speed": value("SETTING"),
            "curve": api.getcurveid(curve) if curve else "",
            "points": [(flow * units.flow, head * units.length) for flow, head in points],
            "is_power_law": api.getpumptype(index) == codes.EN_POWER_FUNC,
            "is_stalled": value("PUMP_STATE") == codes.EN_PUMP_XHEAD,
        }
    return {
        "name": api.getlinkid(index),
        "kind": kind,
        "start": start,
        "end": end,
        "length": value("LENGTH") * units.length,
        "diameter": value("DIAMETER") * units.bore,
        "roughness": value("ROUGHNESS") * units.roughness,
        "minor_loss": value("MINORLOSS"),
        "flow": value("FLOW") * units.flow,
        "is_open": bool(value("STATUS")),
        **pump,
    }


def main() -> None:
    library = import_module("epanet_plus")
    api = library.EpanetAPI(ignore_error_codes=_WARNINGS)
    try:
        api.open("model.inp", "report.txt", "")
        answer = state_of(api, library.EpanetConstants)
    except RuntimeError as error:
        answer = {"error": str(error)}
    with suppress(RuntimeError):
        api.close()  # only this writes out the report, which explains an error
    Path("state.json").write_text(json.dumps(answer), encoding="utf-8")


if __name__ == "__main__":
    main()
