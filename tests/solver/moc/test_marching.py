"""The tuned sweep against the textbook's, which keeps heads and flows and looks at every step."""

import numpy as np
import pytest
from lines import AREA, GRAVITY, IMPEDANCE, device, line, pipe, reservoir

from bergeron.solver.moc import simulate
from bergeron.solver.solving import steady_state

FLOW, FACTOR = 0.1, 0.05


def textbook_envelopes(reaches, steps):
    """A reservoir at 100 m, and an outflow that falls to nothing in one second."""
    loss = FACTOR * 1000 / reaches / (2 * GRAVITY * 0.5 * AREA**2)
    flows = np.full(reaches + 1, FLOW)
    heads = 100 - loss * FLOW**2 * np.arange(reaches + 1)
    history = [heads]
    for step in range(1, steps + 1):
        carried = IMPEDANCE * flows - loss * flows * np.abs(flows)
        plus, minus = (heads + carried)[:-1], (heads - carried)[1:]
        outflow = FLOW * max(1 - step / reaches, 0)
        heads = np.r_[100, (plus[:-1] + minus[1:]) / 2, plus[-1] - IMPEDANCE * outflow]
        flows = np.r_[(heads[:-1] - minus) / IMPEDANCE, outflow]
        history.append(heads)
    return np.max(history, axis=0), np.min(history, axis=0)


@pytest.mark.parametrize("reaches", [1, 2, 7, 50])
@pytest.mark.parametrize("steps", [1, 2, 33, 34, 201])
def test_the_envelopes_take_in_every_point_at_every_step(reaches, steps):
    stopping = device("flow", "B", flow={"points": [[0, FLOW], [1, 0]]})
    rough = pipe(friction_factor=FACTOR)
    run = simulate(steady_state(line(rough, reservoir(), stopping)), steps / reaches, reaches)
    assert run.grid.steps == steps
    reached = np.array((run.extents[0].highest, run.extents[0].lowest))
    assert reached == pytest.approx(np.array(textbook_envelopes(reaches, steps)), abs=1e-8)


@pytest.mark.parametrize("reaches", [1, 2, 50])
@pytest.mark.parametrize("flow", [2e-4, 1.2e-3, FLOW], ids=["laminar", "between", "turbulent"])
def test_friction_that_follows_the_flow_leaves_a_steady_line_at_rest(reaches, flow):
    rough, outflow = pipe(friction_factor=None, roughness="1 mm"), device("flow", "B", flow=flow)
    start = steady_state(line(rough, reservoir(), outflow, friction="quasi-steady"))
    assert simulate(start, 10, reaches).surge < 1e-6 * np.ptp(start.heads)
