"""The answer of `bergeron resonance`: the response at a node, and what may excite the line."""

from dataclasses import dataclass, field

import numpy as np

from ..base import CaseError, Message, ShownInNotebooks, suggest
from ..case.model import Case
from ..modes.point_stability import grows
from ..results.finding import Finding
from ..steady import SteadyState
from .campbell import Campbell, campbell
from .cautions import resonance_cautions
from .excitations import Excitation, main_harmonics
from .linear_line import linear_line
from .response import FrequencyResponse, frequency_response, plane_wave_limit, usual_top

_MOST_PUMPS = 6


@dataclass(frozen=True, eq=False)
class Resonance(ShownInNotebooks):
    case: Case = field(repr=False)
    state: SteadyState = field(repr=False)
    response: FrequencyResponse
    excitations: list[Excitation]
    """The main harmonics of the periodic schedules and the piston pumps."""
    diagrams: list[Campbell]
    """One for each pump whose speed is known. Those at the response's node come first."""
    findings: list[Finding]

    def to_dict(self) -> dict[str, object]:
        """What `bergeron resonance --json` prints."""
        response, wording, limit = self.response, self.case.wording, plane_wave_limit(self.case)
        warnings = [*response.warnings, *(own for each in self.diagrams for own in each.warnings)]
        names = [element.device.name for element in self.state.network.elements]
        return {
            "at": response.node,
            "stable": response.is_stable,
            "response": np.column_stack((response.frequencies, abs(response.impedances))).tolist(),
            "peaks": [peak._asdict() for peak in response.peaks],
            "excitations": [
                {"device": names[each.element], "order": each.order, "frequency": each.frequency}
                for each in self.excitations
            ],
            "campbell": [diagram.to_dict() for diagram in self.diagrams],
            "plane_wave_limit": limit and limit[0],
            "findings": [finding.worded(wording).to_dict() for finding in self.findings],
            "warnings": [*dict.fromkeys(map(wording.say, warnings))],
        }


def analyse_resonance(
    case: Case, state: SteadyState, node: str | None = None, top: float | None = None
) -> Resonance:
    """The response at a `node` up to a `top` frequency (Hz). A wrong node is a `CaseError`."""
    network, node = state.network, usual_node(state) if node is None else node
    if node not in network.nodes:
        remedy = suggest(node, network.nodes)
        raise CaseError(Message("history.no_such_node", node=node, remedy=remedy))
    response = frequency_response(case, state, node, top or usual_top(state))
    diagrams = [campbell(case, state, index) for index in pumps_of(state, node)[:_MOST_PUMPS]]
    findings = [] if grows(state) else [*resonance_cautions(case, state)]
    excitations = main_harmonics(network, linear_line(state))
    return Resonance(case, state, response, excitations, diagrams, findings)


def pumps_of(state: SteadyState, node: str | None) -> list[int]:
    """The elements that have a Campbell diagram, with those at a node first."""
    devices = [element.device for element in state.network.elements]
    pumps = (index for index, device in enumerate(devices) if device.shaft)
    return sorted(pumps, key=lambda index: node not in (devices[index].node, devices[index].start))


def usual_node(state: SteadyState) -> str:
    """The node of a pulsation, a pump or a manoeuvre, or else the farthest that no level holds."""
    network = state.network
    devices = [*enumerate(element.device for element in network.elements)]
    ranks = (
        [index for index, _ in network.pulsations],
        [index for index, device in devices if device.pumping],
        [index for index, device in devices if device.is_operated],
    )
    nodes = [network.elements[index].node for rank in ranks for index in rank]
    free = (node for node in (*nodes, *network.from_inlet[::-1]) if node not in network.held_nodes)
    return network.nodes[next(free, network.inlet)]
