"""The examples of Carey (1920), Du Bois (1931) and Oguey (1932), against values found apart."""

import math

import numpy as np
import pytest
from lines import device, example, line, pipe, reservoir

from bergeron.solver import edit
from bergeron.solver.classical.comparison import compare
from bergeron.solver.classical.periods import allievi_period, chamber_period
from bergeron.solver.classical.primary_surge import primary_surge
from bergeron.solver.classical.sparre import sudden_stop
from bergeron.solver.solving import Plan, solve, steady_state

THETA = 0.73
JOUKOWSKY = 1220 * 6.5 / 9.81
LOWER_JOINT, UPPER_JOINT = [0.7692, 0.3732, -0.5881], [0.5917, -0.3046, -0.1478]


@pytest.fixture(params=["construction", "moc"])
def run(request):
    plan = Plan(engines=(request.param,), look_ahead="to_choose_duration")
    return lambda case: solve(edit(case, "run.cavitation", False), plan).runs[0]


def carey(opening, duration=12):
    return edit(edit(example("three-sections"), "gate.opening", opening), "run.duration", duration)


def surge(value):
    return pytest.approx(value, rel=1e-3)


def test_careys_line_has_his_round_trips_and_joukowsky_head():
    state = steady_state(example("three-sections"))
    assert [round(2 * p.travel_time, 2) for p in state.network.pipes] == [THETA] * 3
    assert round(state.network.pipes[-1].impedance * state.flow, 1) == 808.4


def test_the_full_closure(run):
    gate = run(example("three-sections")).nodes["D"]
    assert (gate.max_head - 510, gate.min_head - 510) == pytest.approx((129.88, -97.0), abs=0.13)
    assert round(gate.max_time, 2) == 2.19


@pytest.mark.parametrize(("periods", "rise"), [(2, 141.2), (3, 165.0)])
def test_closing_at_his_rate_in_a_few_periods(run, periods, rise):
    case = carey([[0, periods / 9], [periods * THETA, 0]])
    assert run(case).nodes["D"].max_head - 510 == surge(rise)


def test_opening_from_shut(run):
    assert run(carey([[0, 0], [6.57, 1]])).nodes["D"].min_head - 510 == surge(-131.2)


def test_an_instant_closure_beats_to_more_than_joukowskys_head(run):
    history = run(carey([[0, 1], [0, 0]], 9))
    plateaus = THETA * (np.arange(12) + 0.5)
    gate = (np.interp(plateaus, history.times, history.head("D")) - 510) / JOUKOWSKY
    assert (gate.min(), gate.argmin() + 1) == (surge(-1.383), 4)
    assert (gate.max(), gate.argmax() + 1) == (surge(1.371), 11)
    assert history.nodes["D"].min_head - 510 == surge(-1.383 * JOUKOWSKY)
    assert history.nodes["D"].max_head - 510 == surge(1.371 * JOUKOWSKY)
    for node, rise in (("C", 634), ("B", 473)):
        assert history.nodes[node].max_head - 510 == pytest.approx(rise, abs=0.5 + 1e-3 * rise)


def test_de_sparres_series_have_the_published_terms():
    _, lower, upper = sudden_stop(3, 0.625, 0.625).round(4).tolist()
    assert (lower, upper) == (LOWER_JOINT, UPPER_JOINT)


def test_the_engines_give_de_sparres_terms(run):
    sections = [
        pipe(start, end, diameter=0.5 / math.sqrt(0.625**rank))
        for rank, (start, end) in zip((2, 1, 0), ("AB", "BC", "CD"), strict=True)
    ]
    flow = 100 * 9.81 * math.pi * 0.25**2 / 1000
    history = run(line(*sections, reservoir(), device("flow", "D", flow=[[0, flow], [0, 0]])))
    for node, first, terms in (("C", 2, LOWER_JOINT), ("B", 3, UPPER_JOINT)):
        heads = np.interp(first + 2 * np.arange(3), history.times, history.head(node))
        assert heads / 100 - 1 == pytest.approx(terms, abs=5e-5)


def test_the_formulas_on_careys_line_are_his():
    found = compare(example("three-sections")).formulas
    # He rounds: g to 9.8, 6l'V'/gT to 270 m, and the mean pipe's factors to 0.67 and 0.57.
    assert found["michaud_worst"].value == pytest.approx(181, abs=270 * 0.005)
    assert found["michaud_opening"].value == pytest.approx(-154, abs=270 * 0.005)
    assert round(found["carey_mu"].value, 3) == 0.232
    assert round(found["carey_load"].value, 3) == 0.264
    assert round(found["carey_opening_coefficient"].value, 1) == -0.5
    assert found["carey_closing"].computed == surge(165.0)
    assert found["carey_opening"].computed == surge(-131.2)


def steel_wave_speed(diameter, wall):
    """Allievi's, by which the papers' pipes and the Fully example are built."""
    return 9900 / (48.3 + 0.5 * diameter / wall) ** 0.5


@pytest.mark.parametrize(
    ("bore", "wall", "speed", "step"),
    [(500, 41, 1342, 1), (600, 8, 1070, 10), (600, 6, 1000, 10), (550, 26, 1290, 10)],
)
def test_allievis_wave_speed_gives_the_papers_pipes(bore, wall, speed, step):
    assert round(steel_wave_speed(bore, wall) / step) * step == speed


def test_fully_is_built_as_it_says():
    case = example("fully")
    walls = [*np.linspace(6, 34, 20), *np.linspace(31, 41, 20)]
    speeds = [
        steel_wave_speed(p.diameter * 1000, e) for p, e in zip(case.pipes, walls, strict=True)
    ]
    assert [p.wave_speed for p in case.pipes] == pytest.approx(speeds, abs=0.05)
    assert sum(p.length for p in case.pipes) == 4650
    assert "reconstruct" in case.title
    assert solve(case, Plan(look_ahead="to_choose_duration")).cross_check.agrees


def test_the_periods_of_fully():
    assert round(allievi_period(4650, 1290), 1) == 14.4
    assert round(chamber_period(4650, 23, 1630, 9.81), 1) == 16.2
    assert round(compare(example("fully")).formulas["allievi_period"].computed, 1) == 12.6


def test_the_primary_surge_at_fully_is_82_m_times_the_transmissions():
    state = steady_state(example("fully"))
    impedances = np.array([p.impedance for p in state.network.pipes])[::-1]
    factors = 2 * impedances[1:] / (impedances[:-1] + impedances[1:])
    passages = primary_surge(state)
    assert round(passages[39].surge) == 82
    assert passages[0].surge == pytest.approx(passages[39].surge * factors.prod())
    assert state.network.transmission(20, 20) == pytest.approx(factors[19])


def test_a_joint_transmits_and_reflects_as_oguey_says(run):
    stop = device("flow", "C", flow=[[0, 0.1], [0, 0]])
    history = run(line(pipe("A", "B", diameter=1), pipe("B", "C"), reservoir(), stop))
    wave, joint, outlet = (
        np.interp(time, history.times, history.head(node)) - 100
        for node, time in (("C", 1), ("B", 2), ("C", 3))
    )
    assert joint / wave == surge(2 * 1 / (4 + 1))
    assert (outlet / wave - 1) / 2 == surge((1 - 4) / (4 + 1))


def test_a_closure_is_felt_in_full_only_past_half_its_length_from_the_inlet(run):
    pipes = pipe("A", "B", length=250), pipe("B", "C", length=250), pipe("C", "D", length=500)
    history = run(line(*pipes, reservoir(), device("flow", "D", flow=[[0, 0.1], [1, 0]])))
    full = 1000 * 0.1 / (9.81 * math.pi * 0.25**2)
    rises = [history.nodes[node].max_head - 100 for node in "BCD"]
    assert rises == surge([full / 2, full, full])
