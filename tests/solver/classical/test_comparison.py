import json
import math

import numpy as np
import pytest
from lines import AREA, IMPEDANCE, device, example, line, pipe, pump, reservoir, valve
from shell import bergeron

from bergeron import resources
from bergeron.graphics.text.formulas import formulas_text
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver import edit
from bergeron.solver.classical.carey import Setting, opening_coefficient
from bergeron.solver.classical.carey_chart import carey_chart
from bergeron.solver.classical.comparison import compare

PERIODS = {"allievi_period", "michaud_period"}
PUMP = [[0, 120], [0.1, 100], [0.2, 40]]


def shut_in(time):
    return [[0, 1], [time, 0]]


def found(*tables, **run):
    return compare(line(*tables, **run)).formulas


def assert_exact(formula, value):
    assert (formula.value, formula.computed) == pytest.approx((value, value), rel=1e-3)


@pytest.mark.parametrize("ends", ["AB", "BA"])
@pytest.mark.parametrize("time", [0, 1.3, 2])
def test_joukowsky_is_exact_for_a_stop_within_the_round_trip(ends, time):
    formulas = found(pipe(*ends), reservoir(), valve(opening=shut_in(time)))
    assert_exact(formulas["joukowsky"], IMPEDANCE * 0.1)
    assert not {"michaud", "michaud_worst", "rigid_column"} & set(formulas)


def test_joukowsky_gives_each_side_of_a_valve_in_the_line():
    ends = reservoir(head=200), reservoir("D", 100)
    formulas = found(pipe(), pipe("C", "D"), *ends, valve("BC", shut_in(1)))
    assert set(formulas) == {"joukowsky", "joukowsky_drop"}
    assert_exact(formulas["joukowsky_drop"], -IMPEDANCE * 0.1)


def test_michaud_and_the_rigid_column_are_exact_for_an_imposed_flow():
    formulas = found(reservoir(), device("flow", "B", flow=[[3, 0.1], [11, 0]]), duration=1)
    head = 1000 * 0.1 / AREA / (9.81 * 8)
    assert_exact(formulas["michaud"], 2 * head)
    assert_exact(formulas["rigid_column"], head)
    assert not {"joukowsky", "allievi_chain"} & set(formulas)


def test_michaud_is_exact_for_the_worst_closure():
    formulas = found(reservoir(), valve(opening=shut_in(7)))
    assert_exact(formulas["michaud_worst"], 2 * 1000 * 0.1 / AREA / (9.81 * 7))


def test_a_slow_closure_under_a_low_head_tends_to_the_rigid_limit():
    formulas = found(reservoir(), valve(opening=shut_in(100), rated_flow=1))
    assert abs(formulas["rigid_column_peak"].error) < 1e-3


@pytest.mark.parametrize(
    "outlet",
    [
        valve(opening={"from": 1, "to": 0, "duration": 9, "exponent": 1.5}),
        valve(opening=[[1, 0], [6, 1]], outlet_head=20),
        device("nozzle", "B", diameter=0.1, opening=[[0, 1], [2, 0.3], [9, 0]]),
    ],
)
def test_allievis_chain_is_exact_at_its_instants_on_any_law(outlet):
    formulas = found(reservoir(), outlet)
    _, values, computed = np.transpose(formulas["allievi_chain"].terms)
    assert values == pytest.approx(computed, abs=1e-3 * np.abs(values).max())
    assert "michaud" not in formulas


@pytest.mark.parametrize("bores", [(0.7, 0.5), (0.9, 0.55, 0.5), (0.4, 0.8, 0.5)])
def test_de_sparres_series_are_exact_for_any_bores(bores):
    pipes = [pipe(*"ABCD"[n : n + 2], diameter=bore) for n, bore in enumerate(bores)]
    formulas = found(*pipes, reservoir(), valve("ABCD"[len(bores)], shut_in(0.5)))
    series = [formula for key, formula in formulas.items() if key.startswith("sparre_")]
    assert len(series) == len(bores)
    for formula in series:
        _, values, computed = np.transpose(formula.terms)
        assert values == pytest.approx(computed, abs=1e-3 * IMPEDANCE * 0.1)


def test_sections_of_unequal_travel_time_get_only_the_mean_pipe():
    comparison = compare(edit(example("three-sections"), "lower.length", 480))
    assert not [key for key in comparison.formulas if key.startswith(("carey", "sparre"))]
    assert comparison.setting is None
    assert comparison.formulas["mean_length"].value == 1235


def test_a_uniform_pipe_has_allievis_period():
    formulas = found(reservoir(), valve())
    assert set(formulas) == PERIODS
    assert_exact(formulas["allievi_period"], 4)
    assert formulas["michaud_period"].value == pytest.approx(2 * math.pi / math.sqrt(2))


def test_the_opening_coefficient_is_careys_formula_71():
    mu, load = 0.1, 0.2
    at_the_end = (2 * mu - (2 + load)) / ((1 + load) * (2 + load))
    assert opening_coefficient(Setting((mu,), load)) == pytest.approx(at_the_end)


def test_the_charts_hold_careys_line_and_the_uniform_pipe():
    setting = compare(example("three-sections")).setting
    unit = 6 * 445 * 6.5 / (9.81 * 6.57)
    closing, opening = carey_chart(setting, True), carey_chart(setting, False)
    assert closing.present * unit == pytest.approx(165.0, rel=1e-3)
    assert opening.present * unit == pytest.approx(-131.2, rel=1e-3)
    assert closing.coefficients[0, 0] == pytest.approx(1)
    assert carey_chart(setting, True).coefficients is closing.coefficients


@pytest.mark.parametrize(
    ("tables", "keys"),
    [
        ([reservoir()], PERIODS),
        ([reservoir(head=[[0, 100], [1, 110]]), valve(opening=shut_in(1))], PERIODS),
        (
            [reservoir(), valve(opening=[[0, 1], [1e9, 0]])],
            {*PERIODS, "allievi_rho", "allievi_theta"},
        ),
        ([reservoir(), valve(opening=shut_in(9), outlet_head=200)], PERIODS),
        ([reservoir(), valve(opening=shut_in(1), outlet_head=100)], PERIODS),
        ([pump("A", PUMP), valve(opening=shut_in(1))], {"joukowsky"}),
        ([pump("A", PUMP), valve(opening=shut_in(9))], set()),
        ([pipe(), pipe("B", "C"), pipe("B", "D"), reservoir(), valve("C", shut_in(9))], set()),
    ],
)
def test_other_lines_list_less(tables, keys):
    case = line(*tables)
    comparison = compare(case)
    assert set(comparison.formulas) == keys
    json.dumps(comparison.to_dict(), allow_nan=False)
    first, *_ = formulas_text(comparison, Scales(case, Axes()))
    assert first.text.startswith("No classical formula") == (not keys)


def test_it_warns_where_the_column_would_part():
    case = line(reservoir(), valve(opening=shut_in(0), rated_flow=0.5))
    assert compare(case).warnings[0].id == "formula.separates"


LIQUIDS = [
    name for name, path in resources.examples().items() if "medium =" not in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", LIQUIDS)
def test_the_command_takes_every_example_of_a_liquid(name):
    assert bergeron("formulas", resources.examples()[name]).status == 0
    assert "formulas" in bergeron("formulas", resources.examples()[name], "--json").json
