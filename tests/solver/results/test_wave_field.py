"""Head and flow between the nodes, against theory and against a node that is put there."""

import numpy as np
import pytest
from lines import IMPEDANCE, device, example, line, pipe, reservoir, with_devices

from bergeron.solver.results.dry_lengths import DryLengths
from bergeron.solver.results.wave_field import WaveField
from bergeron.solver.solving import Plan, solve

STOP = device("flow", "B", flow={"points": [[0, 0.1], [0, 0]]})
SURGE = IMPEDANCE * 0.1


def run_of(case):
    return solve(case, Plan.moc()).moc


@pytest.mark.parametrize(("duration", "periods"), [(4, 0), (4000, 987)])
def test_a_front_of_joukowskys_head_travels_at_the_wave_speed(duration, periods):
    """The long run keeps a grade line only once in two crossings."""
    field = WaveField(run_of(line(reservoir(), STOP, duration=duration, reaches=50)))
    for time, front, rise, flow in (
        (0.25, 0.75, SURGE, 0.1),
        (1.6, 0.6, SURGE, -0.1),
        (2.13, 0.87, -SURGE, -0.1),
        (3.9, 0.9, -SURGE, 0.1),
    ):
        state, beyond = field.at(4 * periods + time), field.places - front
        before, after = beyond < -0.021, beyond > 0.021  # one reach
        assert state.heads[0, before] == pytest.approx(100)
        assert state.heads[0, after] == pytest.approx(100 + rise)
        assert state.flows[0, before] == pytest.approx(flow)
        assert state.flows[0, after] == pytest.approx(0, abs=1e-9)
    assert field.pressure_range == pytest.approx((100 - SURGE, 100 + SURGE))


def test_with_heavy_friction_it_gives_what_a_node_there_records():
    closing = device("flow", "B", flow={"points": [[0, 0.2], [0.5, 0]]})
    case = line(pipe(friction_factor=1), reservoir(head=400), closing, duration=5, reaches=100)
    probe = {"name": "P", "kind": "flow", "on": "AB", "chainage": 400, "flow": 0}
    field, probed = WaveField(run_of(case)), run_of(with_devices(case, probe))
    times = np.linspace(0, 4.9, 24)
    found = [np.interp(0.4, field.places, field.at(time).heads[0]) for time in times]
    assert found == pytest.approx(np.interp(times, probed.times, probed.head("P")), abs=0.5)


def test_a_cavity_is_at_the_shut_end_while_theory_has_it_open():
    """From 2 s the column leaves at Q - ΔH/B, where ΔH is the tank's head above vapour."""
    case = line(reservoir(head=30), STOP, duration=5)
    field = WaveField(run_of(case))
    leaving = 0.1 - (30 - case.vapour_head) / IMPEDANCE
    assert not field.at(1.9).is_vapour.any()
    assert field.at(3.5).is_vapour[0, -1]
    assert field.at(3.5).heads[0, -1] == pytest.approx(case.vapour_head, abs=0.1)
    assert field.vapour_at(3.5) == pytest.approx(1.5 * leaving, rel=0.03)
    assert list(field.pockets_at(3.5)) == [1]
    assert (field.vapour_at(4.9), field.at(4.9).is_vapour.any()) == (0, False)


def test_the_rising_main_parts_near_its_summit_and_an_air_valve_drains_both_sides():
    case = example("rising-main")
    field = WaveField(run_of(case))
    parted = 1850 * field.places[field.at(9).is_vapour[0]]
    assert parted.min() < 1090 < 1.01 * parted.max() < 1400

    sizes = {"inflow_diameter": 0.05, "outflow_diameter": 0.005}
    vent = {"name": "vent", "kind": "air_valve", "on": "main", "chainage": 1100, **sizes}
    run = run_of(with_devices(case, vent))
    dry = [
        DryLengths(run).at(leg, 1 - leg, run.times) * run.network.pipes[leg].volume
        for leg in (0, 1)
    ]
    assert np.max(dry, axis=1) == pytest.approx(run.leg_air[:, 1], rel=0.01)
