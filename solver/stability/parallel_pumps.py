"""Steady states in which identical pumps in parallel share the flow unevenly, on a humped curve."""

from typing import NamedTuple

import numpy as np

from ..base import CaseError
from ..case.validation import validate
from ..modes.near_limit import near_limit
from ..modes.point_stability import is_unstable
from ..solving import Plan, solve
from ..verdict.result import Result


class UnevenSharing(NamedTuple):
    flows: tuple[float, ...]
    """The flow (m³/s) of each machine, the greatest first."""
    stable: bool
    marginal: bool


def uneven_sharings(result: Result) -> list[UnevenSharing]:
    """Where one device stands for a `count` of pumps, one of them may differ from the rest."""
    case, states = result.case, result.operating_points
    for index, device in enumerate(case.devices):
        if device.pumping and device.pumping.machines > 1:
            others = case.draft.set(("device", index, "count"), device.pumping.machines - 1)
            lone = case.draft.get(("device", index)) | {"name": f"{device.name} ′", "count": 1}
            try:
                case = validate(others.append("device", lone))
                states = solve(case, Plan.steady()).operating_points
            except CaseError:
                return []
            break
    pumps = [(i, device) for i, device in enumerate(case.devices) if device.pumping]
    found = {}
    for _, pump in pumps:
        alike = pump.node, pump.start, pump.curves, pump.schedules
        twins = [
            (index, d.pumping)
            for index, d in pumps
            if d.pumping and (d.node, d.start, d.curves, d.schedules) == alike
        ]
        for state in states:
            each = (p.flows(state.outflows)[i] for i, p in twins for _ in range(p.machines))
            flows = sorted(each, reverse=True)
            if np.ptp(flows) > 1e-4 * abs(flows[0]):
                is_stable = not is_unstable(state)
                is_marginal = is_stable and near_limit(state) is not None
                sharing = UnevenSharing(tuple(map(float, flows)), is_stable, is_marginal)
                found[tuple(np.round(np.divide(flows, np.ptp(flows)), 4))] = sharing
    return sorted(found.values())
