"""Walls, roughness, joints, branches and devices in the line."""

import itertools
import math

import numpy as np
import pytest
from lines import (
    AREA,
    GRAVITY,
    IMPEDANCE,
    device,
    example,
    line,
    pipe,
    pump,
    reservoir,
    run_only,
    valve,
)
from said import ids, refused

from bergeron.solver import CaseError, edit, solve
from bergeron.solver.classical.primary_surge import primary_surge
from bergeron.solver.schema.materials import water
from bergeron.solver.solving import steady_state

STOP = [[0, 0.05], [0, 0]]


def without(table, key):
    return {k: v for k, v in table.items() if k != key}


def walled(**keys):
    return line(without(pipe(**keys), "wave_speed"), reservoir()).pipes[0].wave_speed


@pytest.mark.parametrize(
    ("celsius", "density", "sound", "viscosity", "vapour"),
    [
        (4, 999.97, 1421.6, 1.567e-3, 813.5),
        (20, 998.21, 1482.3, 1.002e-3, 2339),
        (80, 971.79, 1554.4, 3.54e-4, 47415),
    ],
)
def test_water_has_the_properties_of_the_steam_tables(celsius, density, sound, viscosity, vapour):
    found = water(celsius)
    assert (found["density"], math.sqrt(found["bulk_modulus"] / density)) == pytest.approx(
        (density, sound), rel=2e-4
    )
    assert (found["viscosity"], found["vapour_pressure"]) == pytest.approx(
        (viscosity, vapour), rel=0.015
    )


def test_a_thin_wall_gives_kortewegs_speed_for_each_anchoring():
    for anchoring, factor in (
        ("expansion_joints", 1),
        ("anchored", 0.91),
        ("anchored upstream", 0.85),
    ):
        expected = 1482.3 / math.sqrt(1 + factor * 2.193 / 207 * 500)
        assert walled(wall="1 mm", material="Steel", anchoring=anchoring) == pytest.approx(
            expected, rel=0.003
        )


def test_a_thick_wall_stretches_as_lames_cylinder():
    compliance = 2 / 1e9 * ((0.35**2 + 0.25**2) / (0.35**2 - 0.25**2) + 0.45)
    assert walled(wall="100 mm", material="PE") == pytest.approx(
        (998.2 * (1 / 2.193e9 + compliance)) ** -0.5, rel=1e-3
    )


def test_friction_from_roughness_solves_colebrook_at_the_steady_flow():
    rough = without(pipe(roughness="0.5 mm", local_loss=4), "friction_factor")
    speed = steady_state(line(rough, reservoir("A", 110), reservoir("B", 100))).flow / AREA
    factor = (10 * 2 * GRAVITY / speed**2 - 4) / 2000
    reynolds = speed * 0.5 / 1.0036e-6
    assert factor**-0.5 == pytest.approx(
        -2 * math.log10(1e-3 / 3.7 + 2.51 / (reynolds * factor**0.5)), rel=1e-4
    )


def test_a_thick_oil_flows_as_poiseuille_says():
    case = line(
        without(pipe(roughness=0, diameter=0.05), "friction_factor"),
        reservoir("A", 110),
        reservoir("B", 100),
    )
    flow = steady_state(edit(case, "fluid.name", "hydraulic oil")).flow
    assert flow == pytest.approx(
        math.pi * 0.05**4 * 870 * GRAVITY * 10 / (128 * 0.11 * 1000), rel=1e-6
    )


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("main.sdr", 17, "value.excluded_by"),
        ("fluid.temperature", 20, "fluid.not_liquid_water"),
        ("main.wave_speed", None, "pipe_table.missing_wave_speed"),
    ],
)
def test_clashing_or_missing_properties_are_named(key, value, message):
    with refused(message):
        edit(example("valve-closure"), key, value)


def tee(flips=(False,) * 3):
    ends = ("A", "B"), ("B", "C"), ("B", "D")
    sizes = {"diameter": 0.6, "length": 2000}, {}, {"diameter": 0.3, "length": 1500}
    pipes = [
        pipe(*(e[::-1] if flip else e), **size)
        for e, size, flip in zip(ends, sizes, flips, strict=True)
    ]
    return line(*pipes, reservoir(), valve("C", [[0, 1], [0, 0]], rated_flow=0.05), duration=12)


def test_a_tee_splits_a_wave_as_the_admittances_say_and_a_dead_end_doubles_it():
    result, share = run_only(tee()), 2 * 0.5**2 / (0.6**2 + 0.5**2 + 0.3**2)
    for run in result.runs:
        assert np.interp(2, run.times, run.head("B")) - 100 == pytest.approx(
            share * IMPEDANCE * 0.05
        )
        assert np.interp(3, run.times, run.head("D")) - 100 == pytest.approx(
            2 * share * IMPEDANCE * 0.05
        )
    assert primary_surge(result.steady)[2][:2] == pytest.approx((share * IMPEDANCE * 0.05, share))


def test_the_direction_in_which_pipes_are_written_does_not_matter():
    def extremes(flips):
        case = tee(flips)
        for each in case.pipes:
            case = edit(case, f"{each.name}.friction_factor", 0.03)
        return [run.nodes[node][::2] for run in run_only(case).runs for node in "BCD"]

    expected = np.array(extremes((False,) * 3))
    for flips in itertools.product((False, True), repeat=3):
        assert np.array(extremes(flips)) == pytest.approx(expected, abs=0.01)


def test_pumps_on_a_manifold_add_their_flows_and_one_may_stop():
    points = [[0, 120], [0.1, 110], [0.2, 70]]
    pumps = (
        pump("A", points, check_valve=True),
        pump("D", points, check_valve=True, speed=[[1, 1], [4, 0]]),
    )
    legs = pipe("A", "B", length=20), pipe("D", "B", length=30), pipe("B", "C")
    result = run_only(line(*legs, *pumps, reservoir("C", 90)))
    assert result.steady.pipes["BC"].flow == pytest.approx(0.3)
    assert result.cross_check.agrees
    assert result.moc.flow("BD", "D")[-1] == pytest.approx(0, abs=1e-9)


def test_a_valve_in_the_line_sends_equal_and_opposite_waves():
    shutting = valve("BC", [[0, 1], [0, 0]], rated_flow=0.05, rated_head=10)
    result = run_only(
        line(pipe(), pipe("C", "D"), reservoir(), shutting, reservoir("D", 90), duration=1.5)
    )
    for run in result.runs:
        assert (run.nodes["B"].max_head - 100, 90 - run.nodes["C"].min_head) == pytest.approx(
            (IMPEDANCE * 0.05,) * 2
        )


def test_an_orifice_in_the_line_loses_what_its_jet_does_not_regain():
    steady = steady_state(
        line(
            pipe(),
            pipe("C", "D"),
            reservoir(),
            device("orifice", "BC", diameter=0.25),
            reservoir("D", 90),
        )
    )
    assert (steady.flow / (0.61 * AREA / 4) - steady.flow / AREA) ** 2 / (
        2 * GRAVITY
    ) == pytest.approx(10)


def test_a_dead_end_behind_a_shut_valve_takes_the_head_before_it():
    result = run_only(
        line(pipe(), pipe("C", "D"), valve("BC", [[1, 0], [2, 1]]), reservoir("D", 80))
    )
    assert result.moc.nodes["A"][::2] == pytest.approx((80, 80))


def test_an_outlet_at_an_inner_node_takes_its_share():
    result = run_only(
        line(
            pipe(),
            pipe("B", "C"),
            reservoir(),
            device("flow", "B", flow=STOP),
            valve("C"),
            duration=0.9,
        )
    )
    assert result.steady.flows == pytest.approx([0.15, 0.1])
    for run in result.runs:
        assert run.nodes["B"].max_head == pytest.approx(100 + IMPEDANCE * 0.05 / 2)


def test_a_rating_is_judged_on_the_pressure_and_not_on_the_head():
    case = edit(edit(example("valve-closure"), "main.rating", "250 m"), "B.elevation", "40 m")
    assert not solve(case).warnings
    low = solve(edit(case, "B.elevation", 0))
    assert low.findings[0].code == "over_pressure"
    assert low.judgement.margin == pytest.approx(250 - 285.1, abs=0.1)


def starting_pump(main):
    starting = pump("A", [[0, 130], [0.2, 90]], speed=[[0, 0], [3, 1]], check_valve=True)
    return line(main, starting, valve())


def test_a_pump_that_starts_from_rest_meets_the_friction_of_a_turbulent_flow():
    """Moody's chart gives 0.0154 for k/D = 0.0002 at 1 m/s, where Re is 500,000."""
    rough = pipe(roughness="0.1 mm")
    del rough["friction_factor"]
    result = run_only(starting_pump(rough))
    assert result.steady.network.pipes[0].friction_factor == pytest.approx(0.0154, abs=1e-4)
    assert result.cross_check.agrees


@pytest.mark.parametrize("reaches", [None, 50])
def test_friction_that_makes_the_moc_diverge_is_refused(reaches):
    case = edit(starting_pump(pipe(friction_factor=1e9)), "run.reaches", reaches)
    with pytest.raises(CaseError) as refusal:
        solve(case, "moc")
    assert ids(refusal.value) & {"engine.diverges", "engine.too_few_reaches"}
