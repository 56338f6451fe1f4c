"""An air valve's anti-slam stage, against the law of an orifice."""

import math

import numpy as np
import pytest
from lines import device, line, pipe, reservoir, run_only, valve
from said import refused
from scipy.integrate import solve_ivp

WIDE, NARROW, SWITCH = 0.03, 0.02, 0.5
STAGE = {"diameter": NARROW, "switch_pressure": SWITCH}
ATMOSPHERE = 101_325 / (998.2 * 9.81)


def vent(**keys):
    return device("air_valve", "B", **{"inflow_diameter": 0.2, "outflow_diameter": WIDE} | keys)


def pocket_heads(times, flows, air):
    """The gauge head of isothermal air at 20 °C, which water drives out through the orifices."""

    def rates(time, state):
        free_air, volume = state
        ratio = volume / free_air
        diameter = NARROW if ATMOSPHERE * (1 / ratio - 1) > SWITCH else WIDE
        speed = math.sqrt(7 * 287.05 * 293.15 * max(ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4), 0))
        passed = 0.6 * math.pi * diameter**2 / 4 * speed / ratio
        return -passed, -np.interp(time, times, flows)

    free_air, volume = solve_ivp(rates, times[[0, -1]], (air, air), t_eval=times, max_step=0.02).y
    return ATMOSPHERE * (free_air / volume - 1)


@pytest.mark.parametrize(("flow", "switches"), [(0.03, False), (0.06, True)])
def test_the_small_orifice_alone_passes_the_air_above_the_switch_pressure(flow, switches):
    """2 m³ of water are drawn out of a level pipe, and then pushed back."""
    drawing = [[time, -0.2 * math.sin(math.pi * time / 20) ** 2] for time in range(20)]
    flows = drawing + [[20 + time, flow * math.sin(math.pi * time / 20) ** 2] for time in range(11)]
    shut = valve("A", [[0, 1], [0, 0]], outlet_head=0)
    tables = device("flow", "A", flow=flows), vent(anti_slam=STAGE), shut, pipe(length=250)
    for run in run_only(line(*tables, duration=45)).runs:
        venting = run.times >= 23
        arriving, air = run.flow("AB", "B")[venting], run.device_states[1, venting][0]
        expected = pocket_heads(run.times[venting], arriving, air)
        assert (expected.max() > SWITCH) == switches
        misses = np.abs(run.head("B")[venting] - expected)[run.times[venting] > 25]
        assert misses.max() < 0.02 * expected.max()


def test_the_stage_lowers_the_slam_as_the_last_air_leaves():
    supply = reservoir("A", [[0, 5], [1, -3], [6, -3], [7, 5]])
    main = pipe(length=300, diameter=0.3, friction_factor=0.02)
    stage = {"diameter": 0.012, "switch_pressure": 0.002}
    peaks = []
    for keys in ({}, {"anti_slam": stage}):
        result = run_only(line(supply, vent(outflow_diameter=0.06, **keys), main, duration=30))
        assert result.cross_check.agrees
        assert all(run.device_states[1, run.times > 10].min() == 0 for run in result.runs)
        peaks.append(result.extremes.max_pressure.head)
    assert peaks[1] < peaks[0] / 2


def test_a_stage_that_is_wider_than_the_outflow_orifice_is_refused():
    with refused("air_valve.stage_too_wide"):
        line(reservoir(), vent(anti_slam=STAGE | {"diameter": 0.05}))
