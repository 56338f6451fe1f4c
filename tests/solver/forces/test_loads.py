import math

import numpy as np
import pytest

from bergeron import api, resources
from bergeron.solver import loads
from bergeron.solver.forces import loads as force_loads
from bergeron.solver.forces.straight_legs import leg_layout
from bergeron.solver.results.wave_field import head_and_flow
from bergeron.solver.solving import Plan, solve
from bergeron.solver.studies.design_forces import with_forces
from tests.support.bent_lines import JOUKOWSKY, SLOW, STILL, bend, bent, bent_text
from tests.support.said import refused

AREA = math.pi * 0.4**2
SLOPING = "profile = { points = [[0, 0], [300, 30], [600, -20], [1050, 0]] }"


def solved(case):
    return with_forces(solve(case, Plan.moc()))


def test_an_instant_stop_gives_the_textbook_s_forces():
    result = api.solve(bent(200, 700), "construction")
    found, (leg,) = result.to_dict()["forces"], result.forces.legs
    assert found["bends"]["b0"]["steady"] == pytest.approx(593e3, rel=2e-3)
    assert found["bends"]["b1"]["max"] == pytest.approx(593e3 + 2**0.5 * JOUKOWSKY, rel=3e-3)
    assert [(each["from"], each["to"]) for each in found["legs"]] == [("b0", "b1")]
    assert found["legs"][0]["max"] == pytest.approx(JOUKOWSKY, rel=1e-3)
    assert (leg.time, leg.towards.name) == (pytest.approx(0.5 + 350 / 1050, abs=0.01), "b1")
    times = result.forces.times
    impulse = np.trapezoid(leg.history[times < 1.5], times[times < 1.5])
    assert impulse == pytest.approx(998.2 * 0.7 * 500, rel=1e-3)  # the momentum that is stopped


@pytest.mark.parametrize("length", [0.1, 2, 6, 9, 12])
def test_no_leg_misses_a_sharp_front_and_a_short_one_says_that_it_is_a_bound(length):
    forces = solved(bent(401, 401 + length)).forces
    (leg,) = forces.legs
    assert leg.peak == pytest.approx(JOUKOWSKY, rel=1e-3) == np.abs(leg.history).max()
    assert leg.is_resolved == (length > forces.reach)


def test_a_leg_within_one_reach_takes_its_share_of_an_even_front():
    valve = "rated_flow = 0.7\nrated_head = 85\nopening = 1"
    text = bent_text(400, 400.5, opening=STILL).replace(valve, "flow = [[0, 0.7], [0.2, 0]]")
    case = loads(text.replace('"valve"', '"flow"').replace("2.2", "1.2"))
    (leg,) = solved(case).forces.legs
    assert leg.is_resolved
    assert leg.peak == pytest.approx(998.2 * 0.5 * 0.7 / 0.2, rel=1e-3)  # its mass × deceleration


@pytest.mark.parametrize("friction", ["steady", "quasi-steady"])
def test_a_leg_bears_nothing_in_steady_flow_with_friction_slopes_and_a_valve(friction):
    valve = '[[device]]\nname = "v"\nkind = "valve"\non = "main"\nchainage = 500\n'
    valve += "rated_flow = 0.7\nrated_head = 10\nopening = 1"
    options = {"pipe": f'roughness = "5 mm"\n{SLOPING}', "run": f'friction = "{friction}"'}
    forces = solved(bent(100, 101, 900, opening=STILL, more=valve, **options)).forces
    assert [leg.peak for leg in forces.legs] == [0, 0]
    assert all(load.peak == pytest.approx(load.steady) for load in forces.bends)


def test_a_leg_bears_nothing_in_slack_flow_under_an_air_valve():
    valve = '[[device]]\nname = "air"\nkind = "air_valve"\non = "main"\nchainage = 300\n'
    valve += "inflow_diameter = 0.2\noutflow_diameter = 0.02"
    pipe = "friction_factor = 0.02\nprofile = { points = [[0, 0], [300, 80], [1050, -60]] }"
    text = bent_text(100, 320, 1000, opening=STILL, pipe=pipe, more=valve, run="cavitation = true")
    text = text.replace("rated_flow = 0.7\nrated_head = 85\nopening = 1", "head = 20")
    result = solved(loads(text.replace('"valve"', '"reservoir"')))
    assert result.steady.network.slack_flows
    assert [leg.peak for leg in result.forces.legs] == pytest.approx([0, 0], abs=1)


def test_a_leg_across_a_joint_loses_its_momentum_whichever_way_its_pipes_are_written():
    feed = '[[pipe]]\nname = "feed"\nfrom = "A"\nto = "Z"\nlength = 100\ndiameter = 1\n'
    feed += f"wave_speed = 1000\nfriction_factor = 0.05\n{bend('up', 'feed', 50)}"
    text = bent_text(300, opening=SLOW, pipe="friction_factor = 0.05", more=feed)
    result = solved(loads(text.replace('at = "A"', 'at = "Z"')))
    (leg,), run = result.forces.legs, result.moc
    assert (leg.first.name, leg.second.name, leg.length) == ("b0", "up", pytest.approx(350))

    def momentum(time):
        along = [(0, 300, 300 / 1050, 1), (1, 50, 0.5, -1)]
        shares = np.arange(0.025, 1, 0.05)
        return sum(
            998.2
            * sense
            * length
            * np.mean([head_and_flow(run, n, s * end, time)[1] for s in shares])
            for n, length, end, sense in along
        )

    early = result.forces.times <= 1.6
    impulse = np.trapezoid(leg.history[early], result.forces.times[early])
    assert impulse == pytest.approx(momentum(1.6) - momentum(0), rel=0.01)


def test_the_replay_is_the_run_itself_and_a_collapse_gives_a_range():
    text = resources.examples()["rising-main"].read_text("utf-8")
    case = loads(text + bend("pump", "main", 0) + bend("summit", "main", 1100, 180))
    result = with_forces(solve(case, Plan(engines=("moc",), look_ahead="to_choose_duration")))
    (pump, summit), pipe = result.forces.bends, case.pipes[0]
    pressures = case.weight * (result.moc.head(pipe.start) - case.elevations[pipe.start])
    thrusts = 2**0.5 * pipe.area * pressures
    assert pump.history == pytest.approx(thrusts, abs=0.01 * thrusts.max())
    assert summit.lowest == pytest.approx(2 * pipe.area * case.weight * case.vapour_head, rel=0.05)
    top = (
        2**0.5
        * pipe.area
        * case.weight
        * (result.envelopes[0].highest[0] - case.elevations[pipe.start])
    )
    assert pump.least_peak < top <= pump.peak * (1 + 1e-9)


def test_a_long_run_is_replayed_in_parts_and_thinned_without_losing_a_peak(monkeypatch):
    whole = solved(bent(200, 210, 700)).forces
    monkeypatch.setattr(force_loads, "_MOST_HEADS", 1000)
    monkeypatch.setattr(force_loads, "_MOST_ROWS", 50)
    thin = solved(bent(200, 210, 700)).forces
    assert len(thin.times) < 55
    assert thin.times[-1] == pytest.approx(2.2, abs=0.1)
    for one, other in zip((*whole.bends, *whole.legs), (*thin.bends, *thin.legs), strict=True):
        assert (other.peak, other.history.max()) == (one.peak, one.history.max())


def test_the_worst_is_of_the_design_scenarios_alone():
    scenarios = '[[scenario]]\nname = "stiff"\nset = { "main.wave_speed" = 1200 }\n'
    scenarios += '[[scenario]]\nname = "x"\ndesign = false\nset = { "main.wave_speed" = 1400 }'
    (leg,) = api.forces(bent(200, 700, more=scenarios)).to_dict()["legs"]
    assert (leg["scenario"], leg["max"]) == ("stiff", pytest.approx(998.2 * 1200 * 0.7, rel=1e-3))


def test_the_steady_thrust_is_the_greatest_though_another_scenario_has_the_peak():
    high = f'[[scenario]]\nname = "high"\nset = {{ "lake.head" = 100, "gate.opening" = {STILL} }}'
    found = api.forces(bent(200, more=high)).to_dict()["bends"]["b0"]
    steady = pytest.approx(593e3 * 100 / 85, rel=2e-3)
    assert (found["scenario"], found["steady"]) == ("base", steady)


def test_a_leg_passes_a_branch_without_bends_but_none_is_guessed_at_one_with():
    pipes = "".join(
        f'[[pipe]]\nname = "{name}"\nfrom = "A"\nto = "{name}"\nlength = 50\ndiameter = 1\n'
        "wave_speed = 1000\nfriction_factor = 0.02\n"
        for name in "PQ"
    )
    two = leg_layout(bent(100, more=pipes + bend("p", "P", 10)))
    three = leg_layout(bent(100, more=pipes + bend("p", "P", 10) + bend("q", "Q", 10)))
    assert (len(two.legs), two.undecided, three.legs, three.undecided) == (1, [], [], [[0, 1, 2]])


def test_a_result_never_keeps_the_forces_of_other_bends():
    result = solved(bent(200, 700))
    assert result.shown_as(bent(200, 600)).forces is None
    assert "forces" not in solved(bent()).to_dict()
    with refused("forces.no_bends"):
        api.forces(bent())
