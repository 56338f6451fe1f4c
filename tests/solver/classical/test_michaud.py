"""Michaud's examples (1878). He gives absolute pressures in kgf/m²: 1000 of them are a metre."""

import json
import math

import pytest
from lines import AREA, IMPEDANCE, device, example, line, pipe, reservoir, valve

from bergeron.solver import edit
from bergeron.solver.classical.comparison import compare
from bergeron.solver.classical.michaud_distance import distance_surcharge
from bergeron.solver.classical.michaud_relief import (
    Disc,
    air_spring_surcharge,
    piston_ratio,
    water_lost,
)
from bergeron.solver.classical.michaud_vessel import GasCushion, vessel_volume
from bergeron.solver.classical.protected_main import RigidColumn
from bergeron.solver.solving import Plan, solve

FLOW = 0.35 * AREA
MASS = 1000 * 2550 * AREA / 9.81
"""In technical units. He rounds it to 51 000."""
MAIN = pipe(length=2550, wave_speed=1100, friction_factor=0.04616)
STIFF = {**MAIN, "wave_speed": 20_000}
CHAILLY = reservoir(head=140)
SPRING = Disc(seat=0.13, set_head=155, stiffness=155 * 10 / 0.221)
"""A lever of 1 to 10 works on a spring that is drawn out by 221 mm."""


def column(velocity=0.35, mass=MASS):
    return RigidColumn(mass * velocity**2 / 1000, 150, 12 * velocity**2)


def printed(value, unit=0.01):
    """To the last digit that is printed."""
    return pytest.approx(value, abs=unit / 2)


def stop(time=0.0, flow=FLOW, place="B"):
    return device("flow", place, flow=[[0, flow], [time, 0]])


def vessel(volume=8.685, place="B", **keys):
    return device("air_vessel", place, **{"gas_volume": volume, "exponent": 1, **keys})


def relief(place="B", **keys):
    usual = {"set_head": 155, "full_head": 155.01, "rated_flow": 0.136}
    return device("relief_valve", place, **usual | keys)


def lausanne(*tables, **run):
    """With his water, and his atmosphere of 10 m."""
    case = edit(line(*tables, **run), "fluid.density", 1000)
    return edit(case, "fluid.atmospheric_pressure", 98_100)


def found(*tables):
    comparison = compare(lausanne(*tables))
    json.dumps(comparison.to_dict(), allow_nan=False)
    return {key.removeprefix("michaud_"): f for key, f in comparison.formulas.items()}


def test_i_and_i_bis_give_his_vessels():
    assert vessel_volume(column(), 160) == printed(8.64)
    assert vessel_volume(column()._replace(loss=0), 160) == printed(10.00)
    assert vessel_volume(column(mass=51_000)._replace(loss=1.5), 160) == pytest.approx(
        148_500 * 160_000 * 51_000 * 0.35**2 / (150_000 * 11_500 * 10_000)
    )


def test_the_gas_swings_as_he_says():
    cushion = GasCushion(column(), 8.60)
    assert cushion.volume_under(cushion.peak()) == printed(8.06)
    assert cushion.volume_after_rebound() == printed(9.14)


def test_iii_as_printed_gives_less_than_his_figure():
    volume = GasCushion(column(), 8.60).volume_after_opening()
    trough = 150 * 8.60 / volume
    right = (150 - trough) * (150 - trough + 1.47) / trough**1.5
    assert right == pytest.approx(MASS / 1000 * 0.35**2 / (8.60 * math.sqrt(150)))
    assert volume == printed(9.17)


def test_the_example_sets_his_figures_beside_the_simulation():
    formulas = compare(example("air-vessel")).formulas
    for key, value, computed in (("least_gas", 8.06, 8.07), ("iii_bis", 9.14, 9.07)):
        formula = formulas[f"michaud_{key}"]
        assert (formula.value, formula.computed) == printed((value, computed))
    assert formulas["michaud_i"].computed == pytest.approx(149.79 - 138.53, rel=0.01)
    assert formulas["michaud_i_volume"].computed == printed(8.60)


def test_a_sudden_opening_of_an_orifice_draws_the_gas_out_to_9_20():
    outlet = valve(opening=[[0, 0], [0, 1]], rated_flow=FLOW, rated_head=138.53)
    formula = found(MAIN, CHAILLY, outlet, vessel(8.60))["iii"]
    assert formula.value == printed(9.17)
    assert formula.computed == printed(9.20)


@pytest.mark.parametrize(("wave_speed", "peak"), [(1000, 182), (1200, 188)])
def test_the_elastic_pipe_spares_the_small_vessel(wave_speed, peak):
    assert GasCushion(column(), 0.25).peak() == printed(224, 1)
    main, small = {**MAIN, "wave_speed": wave_speed}, vessel(0.25 * 150 / 148.53)
    result = solve(lausanne(main, CHAILLY, stop(), small, duration=80), Plan(look_ahead="never"))
    rounding, engines = 0.5, 0.01 * (peak - 138.53)
    for run in result.runs:
        assert run.nodes["B"].max_head == pytest.approx(peak, abs=rounding + engines)


def test_ii_closing_the_last_of_two_outlets_is_worse_than_the_first():
    assert GasCushion(column(0.175), 8.60).peak() > GasCushion(column(), 8.60).peak(left=0.5)

    def outlet(name, opening):
        return {**valve(opening=opening, rated_flow=FLOW / 2, rated_head=138.53), "name": name}

    shutting = outlet("one", [[0, 1], [0, 0]])
    first = found(STIFF, CHAILLY, shutting, outlet("other", 1), vessel())["ii"]
    last = found(STIFF, CHAILLY, shutting, outlet("other", 0), vessel(8.62))["i"]
    assert 140 - 1.47 / 4 + last.computed > 138.53 + first.computed


@pytest.mark.parametrize("exponent", [1, 1.4])
@pytest.mark.parametrize(("left", "key"), [(0, "i"), (0.4, "ii")])
def test_a_small_swing_of_a_rigid_column_is_that_of_a_spring(exponent, left, key):
    outlet = device("flow", "B", flow=[[0, 0.002], [0, 0.002 * left]])
    formula = found(pipe(wave_speed=1e4), reservoir(), outlet, vessel(20, exponent=exponent))[key]
    stiffness = exponent * (100 + 10) / 20
    rise = 0.002 * (1 - left) * math.sqrt(IMPEDANCE * stiffness)
    assert (formula.value, formula.computed) == pytest.approx((rise, rise), rel=0.005)


def test_the_spring_valve_needs_100_m_and_not_15():
    lift = SPRING.lift(240, 0.136)
    assert lift == printed(0.0057, 0.0001)
    assert 1000 * SPRING.load(lift) == printed(2590, 10)
    assert 1000 * SPRING.thrust(240, 0.136) == pytest.approx(2589, rel=0.01)
    assert SPRING.head_to_pass(0.136) == pytest.approx(140 + 100, rel=0.01)


def test_the_weight_needs_somewhat_less_than_his_55_m():
    """He gives no working for it. His own four terms, at 55 m, lift more than the 2057 kg."""

    def his_thrust(head):
        centre, rim = math.pi * 0.09**2 / 4, math.pi * (0.13**2 - 0.09**2) / 4
        last_turn = 136 / 9.81 * (28.6 + math.sqrt(2 * 9.81 * head)) / 2 * math.sqrt(0.5)
        return 1000 * (centre * (head - 25) + rim * (head - 40) / 2) + 84 + last_turn

    assert his_thrust(140 + 55) > 1.04 * 2057
    head = Disc(seat=0.13, set_head=155).head_to_pass(0.136)
    assert his_thrust(head) == pytest.approx(2057, rel=0.01)


def test_a_case_with_his_disc_shows_what_it_would_need():
    spring = relief(full_head=155 * (1 + 70 / 221), seat_diameter=0.13, stroke=0.007)
    formulas = found(MAIN, CHAILLY, stop(flow=0.136), spring)
    assert 140 + formulas["disc"].value == pytest.approx(240, rel=0.01)
    assert formulas["spring"].value == pytest.approx(15 + 155 * 70 / 221)


def test_iv_and_v_give_his_air_spring():
    assert piston_ratio(140, 15) * 15 == pytest.approx(140 + 15)
    assert air_spring_surcharge(140, 15, 1 / 77) == printed(17, 1)
    air = relief(loading="air_spring", full_head=155 + 165 / 77, rated_flow=1.001 * FLOW)
    formulas = found(STIFF, CHAILLY, stop(), air)
    assert formulas["iv"].value == pytest.approx(155 / 15)
    assert (formulas["v"].value, formulas["v"].computed) == printed((17, 17), 1)


def test_vi_is_the_water_that_a_rigid_column_loses():
    assert water_lost(column(), 15) == printed(0.199, 0.001)
    formula = found(STIFF, CHAILLY, stop(), relief())["vi"]
    assert formula.value == printed(0.199, 0.001)
    assert formula.computed == pytest.approx(0.199, rel=0.01)


def test_vii_adds_10_m_for_98_m_of_pipe():
    assert distance_surcharge(math.inf, 98 / 9.81, 0.35 / 0.35, 15) == printed(10, 0.1)
    stub = pipe("B", "C", length=98, wave_speed=20_000)
    formulas = found({**STIFF, "wave_speed": 200_000}, stub, CHAILLY, stop(0.35), vessel(place="C"))
    assert formulas["vii_short"].value == printed(10, 0.1)
    assert formulas["vii"].value == pytest.approx(10 / (1 + 98 / 2550), rel=0.01)
    assert abs(formulas["vii"].error) < 0.01


def test_viii_is_the_mean_rise_of_a_slow_closure():
    formula = found({**MAIN, "friction_factor": 0}, CHAILLY, stop(8 * 2550 / 1100))["rigid_column"]
    rise = 2550 * 0.35 / (9.81 * 8 * 2550 / 1100)
    assert formula.name.id == "formula.rigid_column"
    assert (formula.value, formula.computed) == pytest.approx((rise, rise), rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "keys"),
    [
        ([stop(40), vessel()], set()),
        ([stop(), vessel(inflow_loss=500)], {"iii"}),
        ([stop(), vessel(outflow_loss=500)], {"i", "i_volume", "i_bis", "least_gas"}),
        ([stop(flow=-FLOW), vessel()], set()),
        ([stop(), vessel(place="A")], {"joukowsky"}),
        ([stop(), vessel(), relief()], set()),
        ([valve(), vessel()], set()),
        ([valve(opening=[[0, 1], [1, 0], [2, 1]]), vessel()], set()),
        ([valve(opening=[[0, 1], [1, 0.5]]), vessel()], {"ii"}),
        ([stop(), relief(set_head=300, full_head=310)], set()),
        ([stop(), relief(set_head=130)], set()),
        ([stop(), relief(loading="weight", stroke=0.01)], {"weight", "vi"}),
        ([stop(flow=0.04), relief(stroke=0.01, seat_diameter=0.3)], {"spring", "vi"}),
        ([stop(), device("surge_tank", "B", area=1)], set()),
    ],
)
def test_each_formula_shows_only_where_it_applies(tables, keys):
    assert set(found(MAIN, CHAILLY, *tables)) == keys
