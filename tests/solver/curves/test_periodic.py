"""Sines and the flow of plungers: their values, and their keys."""

import numpy as np
import pytest
from forced_lines import forced, sine
from lines import device, line, reservoir, valve
from said import refused

from bergeron.solver.case.parameters import parameter
from bergeron.solver.case.scenarios import scaled
from bergeron.solver.case.validation import validate
from bergeron.solver.curves.periodic import PlungerFlow


@pytest.mark.parametrize(
    ("rod_ratio", "low", "high", "order", "share"),
    [(0, -0.093, 0.047, 6, 0.0571), (0.2, -0.184, 0.067, 3, 0.080)],
)
def test_three_plungers_pulse_as_the_slider_crank_says(rod_ratio, low, high, order, share):
    flow = PlungerFlow.of(2.0, 5.0, 3, rod_ratio)
    shares = flow.at(np.linspace(0, 0.2, 60_001)) / 2 - 1
    assert (shares.min(), shares.max()) == pytest.approx((low, high), abs=5e-4)
    assert (shares[0], shares[1], shares.mean()) == pytest.approx((0, 0, 0), abs=1e-4)
    strongest = max(flow.harmonics, key=lambda harmonic: harmonic.amplitude)
    assert strongest == pytest.approx((order, 5 * order, 2 * share), rel=2e-3)


def test_a_level_in_bar_counts_from_its_node_and_its_amplitude_does_not():
    law = {"mean": "2 bar", "amplitude": "0.5 bar", "frequency": "30 rpm"}
    case = line(reservoir(head=law), valve(), {"name": "A", "elevation": 10})
    heads = case.devices[0].head.at(np.array([-1, 0, 0.5, 1.5]))
    assert (heads - 10) * case.weight == pytest.approx([2e5, 2e5, 2.5e5, 1.5e5])


@pytest.mark.parametrize(
    ("law", "wanted"),
    [
        ({"mean": 0.3, "amplitude": 0.4, "frequency": 1}, "points.sine_below_zero"),
        ({"mean": 0.5, "amplitude": 0.1}, "points.sine_lacks"),
        ({"mean": 0.5, "amplitude": 0.1, "frequency": 0}, "value.not_positive"),
        ({"mean": 0.5, "amplitude": 0.1, "frequency": 1, "to": 0}, "points.key_beside_sine"),
    ],
)
def test_a_bad_sine_is_refused_at_its_key(law, wanted):
    with refused(wanted) as caught:
        line(reservoir(), valve(opening=law))
    assert caught.value.place == ("device", 1, "opening")


def test_a_sine_s_numbers_can_be_scaled_and_varied_in_their_own_unit():
    law = {"unit": "L/s", "mean": 400, "amplitude": 10, "frequency": 0.5}
    case = forced(sine(1) | {"flow": law})
    flow = scaled(case, {"source.flow.amplitude": 2, "*.flow.frequency": 3}).devices[1].flow
    assert (flow.mean, flow.amplitude, flow.frequency) == pytest.approx((0.4, 0.02, 1.5))
    flow = validate(parameter(case, "source.flow").set(0.2)).devices[1].flow
    assert (flow.mean, flow.amplitude) == pytest.approx((0.2, 0.005))
    flow = validate(parameter(case, "source.flow.amplitude").set(0.003)).devices[1].flow
    assert (flow.mean, flow.amplitude) == pytest.approx((0.4, 0.003))


@pytest.mark.parametrize(("side", "sign"), [("delivery", 1), ("suction", -1)])
def test_a_piston_pump_s_flow_and_frequency_go_with_its_speed(side, sign):
    keys = {"flow": "8 L/s", "rated_speed": "120 rpm", "plungers": 5, "speed": 0.5, "side": side}
    case = line(device("piston_pump", "A", **keys), reservoir("B"))
    pump, site = case.devices[0], case.site("A")
    assert pump.equation(site).at_rest[0] * pump.equation(site).sense == -sign * 0.004
    assert pump.pulsations["flow"].harmonics[0].frequency == pytest.approx(5)
    assert not pump.held_steady().pulsations
