"""A forced run lasts until its swing is steady, and its verdict allows for resonance."""

import math

import pytest
from forced_lines import by_theory, codes, forced, last_swing, main, open_run, sine
from lines import device, example, reservoir, run_only, valve
from said import ids

from bergeron.app import api
from bergeron.solver import edit, solve, solving
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import solve_scenarios

QUICK = solving.Plan(look_ahead="never")


@pytest.mark.parametrize(("frequency", "cautions"), [(0.25, []), (0.49, ["resonance"])])
def test_both_engines_end_at_the_steady_swing(frequency, cautions):
    result = solve(forced(sine(frequency)))
    swings = [last_swing(run) for run in result.runs]
    assert swings == pytest.approx([0.001 * abs(by_theory(frequency))] * 2, rel=0.01)
    assert (result.verdict, codes(result)) == ("pass", cautions)


@pytest.mark.parametrize(("amplitude", "duration"), [(1e-3, 10), (1e-4, 60)])
def test_a_given_duration_that_ends_during_the_build_up_is_too_short(amplitude, duration):
    result = solve(forced(sine(0.5, amplitude), duration=duration), "moc")
    assert (result.verdict, codes(result)) == ("unsure", ["too_short", "resonance"])


def test_a_resonance_that_nothing_damps_is_never_a_pass_even_behind_a_greater_swing():
    """The weak sine grows by 2.5 mm in a second. The strong one is far from any mode."""
    strong = device("demand", "B", fixed=True, flow={"mean": 0, "amplitude": 0.05, "frequency": 1})
    pipe = main(friction_factor=0)
    result = solve(open_run(pipe, reservoir(head=150), sine(0.5, 2e-6), strong, duration=20), "moc")
    assert result.verdict == "unsure"
    assert "duration.builds" in ids(result.findings[0])


def test_a_slow_beat_is_followed_to_its_crest():
    """Without friction it reaches twice the steady swing, after 100 s."""
    result = solve(forced(sine(0.495, 1e-4), pipe=main(friction_factor=0)), "moc")
    crest = 2e-4 * abs(by_theory(0.495, 0))
    assert result.extremes.max_head.head - 150 == pytest.approx(crest, rel=0.02)


def test_a_swing_that_only_its_own_square_damps_becomes_steady():
    """With no mean flow, the work of the source equals that of friction on the standing wave.

    That balance takes the wave for a pure sine, which it is only to a few per cent.
    """
    case = forced(sine(0.5, mean=0), run={"cavitation": False})
    result = solve(case, "moc")
    longer = run_only(edit(case, "run.duration", 3 * result.duration), "moc")
    assert last_swing(result.moc) == pytest.approx(last_swing(longer.moc), rel=0.01)
    impedance, resistance = result.steady.network.impedance, result.steady.network.resistances[0]
    flow = math.sqrt(0.001 * impedance / (2 * (4 / (3 * math.pi)) ** 2 * resistance))
    assert last_swing(result.moc) == pytest.approx(impedance * flow, rel=0.05)


def test_a_pipe_between_two_levels_resonates_within():
    tide = reservoir(head={"mean": 150, "amplitude": 0.2, "frequency": 1})
    result = solve(open_run(main(), tide, reservoir("B", 140)), "moc")
    loss = 10 / (result.steady.network.impedance * result.steady.flow)
    assert result.envelopes[0].highest.max() - 145 > 0.2 / math.sinh(loss)
    assert codes(result) == ["resonance"]


def test_a_line_that_resonates_only_once_a_valve_has_shut_is_cautioned():
    shutting = valve(opening=[[0, 1], [20, 0]], rated_flow=0.2, rated_head=100)
    result = solve(open_run(main(), reservoir(head=150), sine(0.5), shutting), "moc")
    assert last_swing(result.moc) == pytest.approx(28.5, rel=0.02)
    assert codes(result) == ["resonance"]


def test_a_sine_that_moves_no_water_is_ignored():
    tide = device("valve", "B", rated_flow=1, rated_head=1, outlet_head=150)
    tide["opening"] = {"mean": 0.5, "amplitude": 0.2, "frequency": 0.5}
    assert codes(solve(forced(tide), "moc")) == ["ignored"]


def test_a_grid_that_takes_the_line_out_of_tune_is_told():
    """On 41 reaches the two pipes get 10 and 31, which moves their joint by 0.6 % of the line."""
    pipes = (
        main("A", "C", length=150, diameter=1),
        main("C", "B", length=450, friction_factor=0.004),
    )
    peak = api.resonance(open_run(*pipes, reservoir(), sine(1)), "B").response.peaks[0]
    case = open_run(*pipes, reservoir(), sine(peak.frequency, 1e-4), run={"reaches": 41})
    assert any("resonance.out_of_tune" in ids(each) for each in solve(case, "moc").findings)


def test_too_few_reaches_for_a_pulsation_are_told():
    assert "coarse" in codes(solve(forced(sine(2), run={"reaches": 4}), "moc"))


@pytest.mark.parametrize("factors", [[0.85, 1.15], [1.02, 1.2]])
def test_a_wave_speed_within_its_range_that_meets_the_pulsation_fails_the_design(factors):
    """At 0.53 Hz the mode needs 1272 m/s. At the ends of the ranges the swing is under 12 m."""
    ranges = {"scale": {"AB.wave_speed": factors}}
    check = api.check(forced(sine(0.53), limits={"max_pressure": 165}, uncertainty=ranges))
    assert (check.outcomes[0].verdict, check.verdict) == ("pass", "fail")
    worst = check.to_dict()["uncertainty"]["extremes"]["max_head"]
    assert worst["corner"]["AB.wave_speed"] == pytest.approx(1.06, abs=1e-3)
    assert worst["head"] == pytest.approx(150 - 6.5 + 28.5 * 1.06**2, abs=1)


def test_a_drive_that_can_slow_the_plungers_onto_a_mode_is_marginal():
    case = edit(edit(example("piston-pump"), "pump.min_speed", 0.8), "run.cavitation", False)
    found = api.check(case).to_dict()
    corner = found["uncertainty"]["extremes"]["max_head"]["corner"]
    assert corner["pump.speed"] == pytest.approx(75 / 80, abs=2e-3)
    assert "marginal" in [finding["code"] for finding in found["findings"]]


PVC = {"material": "pvc", "wall": 0.5 / 16, "modulus": "4 GPa", "rating": "30 bar"}


def test_a_pulsation_tires_a_pipe_for_as_long_as_it_acts_and_once_in_all_scenarios():
    """Folkman's curve for SDR 18, at 0.25 Hz for 6 hours a day and 50 years."""
    case = forced(sine(0.25, 0.02), pipe=main(**PVC), run={"hours_per_day": 6})
    psi = 2 * 0.02 * 623.9 * case.weight / 6894.757 * 17 / 4
    by_hand = 0.25 * 6 * 3600 * 365.25 * 50 / 10 ** (17.76 - 4.196 * math.log10(psi))
    twice = validate(case.draft.set(("scenario",), [{"name": "again"}]))
    fatigue = next(
        own for own, _ in solve_scenarios(twice).design.criteria if own.name == "fatigue"
    )
    assert (fatigue.value.value, fatigue.omissions) == (pytest.approx(by_hand, rel=0.03), ())


def test_a_check_valve_whose_flow_turns_with_each_pulse_is_not_called_a_ram():
    flap = device("check_valve", "MN", closing_velocity=0.5)
    pipes = [main(*ends, length=300, friction_factor=2) for ends in ("AM", "NB")]
    source = sine(0.2, 0.02, mean=0.01)
    result = solve(open_run(*pipes, reservoir(head=150), flap, source, duration=20), "moc")
    assert [f.message.id for f in result.findings if f.code == "chatter"] == ["duration.beats"]


def test_a_piston_pump_against_a_shut_valve_is_advised_a_relief_valve():
    pump = device("piston_pump", "A", flow=0.1, rated_speed="30 rpm", plungers=3)
    case = open_run(
        main(), pump, valve("B", [[0, 1], [2, 0]]), duration=8, limits={"max_pressure": 200}
    )
    (finding,) = (f for f in solving.solve(case, QUICK).findings if f.code == "over_pressure")
    assert {"advice.dead_headed", "advice.add_relief"} <= ids(finding)
