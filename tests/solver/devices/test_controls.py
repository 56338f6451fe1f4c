"""Triggers, regulators and governors, against theory and against runs that need none."""

import math
from dataclasses import replace

import numpy as np
import pytest
from lines import GRAVITY, IMPEDANCE, device, line, pipe, pump, reservoir, valve, with_devices
from said import ids, part, refused

from bergeron import api
from bergeron.solver import edit
from bergeron.solver.case.parameters import parameter
from bergeron.solver.case.renaming import renamed
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.modes.point_stability import is_unstable, point_stability
from bergeron.solver.solving import solve, steady_state
from bergeron.solver.solving.plan import Plan
from bergeron.solver.studies.usual_scenarios import usual_scenarios
from bergeron.solver.verdict.thoma import governed_tanks

BOTH = Plan(look_ahead="never", other_grids=False)
CURVE = [[0, 80], [0.2, 40]]
SHUTS = [[0, 1], [1, 0]]
JOUKOWSKY = IMPEDANCE * 0.1


def finding(result, code):
    (found,) = (each for each in result.findings if each.code == code)
    return found


def with_disc(duration=10, opening=SHUTS, **when):
    """A valve shuts in 1 s, which raises the head at B from 100 m by Joukowsky's 52 m."""
    disc = valve("B", [[0, 0], [0.5, 1]], name="disc", when={"at": "B", **when})
    tables = pipe(friction_factor=0.002), reservoir(), valve("B", opening), disc
    return line(*tables, duration=duration)


def booster(demand=1.0, duration=40, pumping=None, **keys):
    """A pump holds the pressure at the far end of its main, where a valve discharges."""
    regulator = {"at": "B", "set_pressure": 36, "gain": 0.3, "integral_time": 2, **keys}
    driven = pump("A", CURVE, regulator=regulator, check_valve=True, **pumping or {})
    outlet = valve("B", demand, rated_head=36)
    return line(pipe(length=500, friction_factor=0.02), driven, outlet, duration=duration)


def speed_for(flow, head=36.0):
    """Solves 80 n² - 200 n Q = head + friction, for that pump's straight curve."""
    lift = head + 0.02 * 500 / 0.5 * (flow / (math.pi / 16)) ** 2 / (2 * GRAVITY)
    return max(np.roots((80, -200 * flow, -lift)))


def plant(*more, penstock=None, duration=30, lake=430.738, **keys):
    """The Francis turbine of docs/validation.md, below 800 m of penstock."""
    rated = {"rated_head": 425, "rated_flow": 24, "rated_speed": "500 rpm", "inertia": 200_000}
    model = {"psi": 0.51, "sigma": 0.41, "angle": "12 deg"}
    unit = device("turbine", "B", **rated | {"model": model, "name": "unit"} | keys)
    wall = {"length": 800, "diameter": 2.4, "wave_speed": 1200, "friction_factor": 0.012}
    tables = more or (reservoir("A", lake),)
    return line(pipe(**wall | (penstock or {})), *tables, unit, duration=duration)


IDEAL = {"psi": 1, "sigma": 0, "angle": "12 deg"}
MECHANICAL_TIME = 200_000 * (500 * math.pi / 30) ** 2 / (0.9 * 998.2 * GRAVITY * 24 * 425)
WATER_TIME = 800 * 24 / (GRAVITY * math.pi * 1.2**2 * 425)


def growth_in(run, node, period, since):
    """The growth rate (1/s) of a swing, from its range in two whole periods that lie apart."""
    windows = [(run.times >= t) & (run.times < t + period) for t in (since, run.times[-1] - period)]
    first, last = (np.ptp(run.head(node)[window]) for window in windows)
    return math.log(last / first) / (run.times[-1] - period - since)


class TestTriggers:
    def test_a_schedule_counts_from_the_firing_and_its_delay(self):
        result = solve(with_disc(above=120, delay=0.25), BOTH)
        # Allievi: H = H0 + B (Q0 - τ Q0 √(H / H0)), with τ = 1 - t.
        due = 1 - (1 - 20 / JOUKOWSKY) / math.sqrt(1.2)
        timed = edit(result.case, "disc.opening", [[due + 0.25, 0], [due + 0.75, 1]])
        timed = solve(validate(timed.draft.set(("device", 2, "when"), None)), BOTH)
        for run, plain in zip(result.runs, timed.runs, strict=True):
            assert run.devices["disc"]["fired"] == pytest.approx(due, abs=0.01)
            assert run.extremes[1, [0, 2]] == pytest.approx(plain.extremes[1, [0, 2]], abs=0.5)
        run = result.construction
        openings = [run.pose(2, round(t / run.grid.time_step))[0].flow_scale for t in (0.6, 0.94)]
        assert openings == pytest.approx([0, 0.1 * (0.94 - due - 0.25) / 0.5], abs=0.002)

    def test_a_trip_waits_for_low_suction(self):
        when, trip = {"at": "B", "below": 10}, {"rated_speed": "1450 rpm", "time": 1}
        falling = reservoir("A", [[0, 20], [10, 0]])
        tables = pipe(length=50), pipe("C", "D", friction_factor=0.5), falling, reservoir("D", 60)
        case = line(*tables, pump("BC", CURVE, trip=trip, when=when, check_valve=True))
        for run in solve(case, BOTH).runs:
            fired, speeds = run.fired[2], run.device_states[2]
            assert fired == pytest.approx(run.times[(run.head("B") < 10).argmax()])
            assert run.times[(speeds < 1).argmax()] == pytest.approx(fired + 1, abs=0.02)

        failure = next(each for each in usual_scenarios(case) if "event" in each)
        case = validate(case.draft.append("scenario", failure))
        assert in_scenario(case, failure["name"]).devices[2].when is None

    @pytest.mark.parametrize(
        ("when", "code", "said", "verdict"),
        [
            ({"above": 200}, "ignored", "never_fires", "unsure"),
            ({"above": 200, "safeguard": True}, "control", "stands_by", "pass"),
            ({"above": 154, "safeguard": True}, "near_miss", "nearly_fires", "pass"),
        ],
    )
    def test_one_that_never_fires_is_told_with_how_near_it_came(self, when, code, said, verdict):
        result = solve(with_disc(duration=20, **when))
        told = part(finding(result, code), f"control.{said}")
        assert told["nearest"].value == pytest.approx(100 + JOUKOWSKY, abs=0.2)
        assert result.verdict == verdict
        assert result.to_dict()["moc"]["devices"]["disc"]["fired"] is None

    def test_one_that_holds_in_the_steady_state_gets_a_caution(self):
        result = solve(with_disc(above=90), BOTH)
        assert [run.fired for run in result.runs] == [{2: 0}, {2: 0}]
        assert finding(result, "premature").severity == "caution"

    def test_one_that_only_one_engine_fires_makes_the_run_unsure(self):
        result = solve(with_disc(above=120), BOTH)
        doubtful = replace(result, moc=replace(result.moc, fired={}))
        assert "control.fires_in_some_runs" in ids(finding(doubtful, "disagree"))

    def test_the_run_outlasts_what_a_late_firing_starts(self):
        when = {"at": "B", "above": 101, "delay": 30}
        gate = valve("B", [[0, 1], [0.1, 0]], when=when)
        tables = pipe(friction_factor=0.02), reservoir("A", [[20, 100], [25, 103]]), gate
        case = validate(line(*tables).draft.set(("run", "duration"), None))
        assert solve(case).extremes.max_head.head > 100 + JOUKOWSKY
        for duration, said in ((15, "control.fires_later"), (40, "control.still_operated")):
            assert said in ids(finding(solve(edit(case, "run.duration", duration)), "too_short"))

    def test_the_ranges_find_the_corner_in_which_it_fires(self):
        """Each input alone leaves the switch idle, and only both together fire it."""
        when = {"at": "B", "above": 160, "safeguard": True}
        slam = valve("C", [[0, 1], [0, 0]], when=when)
        tables = pipe(friction_factor=0.002), pipe("A", "C", diameter=0.25), reservoir()
        case = line(*tables, valve("B", SHUTS), slam, duration=8)
        ranges = {"valve C.when.above": [155, 165], "AB.wave_speed": [900, 1100]}
        draft = case.draft.set(("uncertainty",), {"range": ranges, "usual": False})
        case = edit(validate(draft), "limits.max_pressure", 250)
        assert solve(case).verdict == "pass"
        assert api.check(case).to_dict()["verdict"] == "fail"

    @pytest.mark.parametrize(("position", "opening"), [("open", 1), ("shut", 0)])
    def test_a_reducing_valve_fails_at_the_speed_of_its_stroke(self, position, opening):
        keys = {"set_pressure": 40, "rated_flow": 0.1, "rated_head": 5, "band": 400}
        failing = device("reducing_valve", "BC", **keys, failure={"position": position, "time": 2})
        tables = pipe(friction_factor=0.02), pipe("C", "D", length=100), reservoir(), valve("D")
        result = solve(line(*tables, failing, duration=20))
        for run in result.runs:
            first, later, last = np.interp([2, 3, 20], run.times, run.device_states[2])
            assert (abs(later - first), last) == pytest.approx((0.1, opening), abs=0.002)
        assert not result.duration_check.unchecked


class TestRegulators:
    def test_a_pump_starts_and_ends_at_the_speed_that_holds_its_pressure(self):
        result = solve(booster([[0, 1], [2, 0.7]]))
        assert result.verdict == "pass"
        assert result.duration_check.last_state.heads[1] == pytest.approx(36)
        for run in result.runs:
            assert run.settings[0][[0, -1]] == pytest.approx(
                [speed_for(0.1), speed_for(0.07)], 1e-3
            )
        run = result.construction
        assert run.pose(0, run.grid.steps)[0].flow_scale == pytest.approx(-run.settings[0][-1])

    @pytest.mark.parametrize(("node", "pressure"), [("D", 30), ("B", 95)])
    def test_a_valve_finds_which_way_to_move(self, node, pressure):
        regulator = {"at": node, "set_pressure": pressure, "gain": 0.05, "integral_time": 1}
        throttle = valve("BC", rated_head=5, regulator=regulator)
        rough = {"length": 200, "friction_factor": 2}
        tables = pipe(**rough), pipe("C", "D", **rough), reservoir("A", [[0, 100], [1, 101]])
        case = line(*tables, throttle, valve("D", rated_head=40), duration=400)
        for run in solve(case, replace(BOTH, effort=0.2)).runs:
            assert run.head(node)[[0, -1]] == pytest.approx(pressure, abs=0.02)

    def test_it_keeps_to_its_rate_and_leaves_a_stop_without_winding_up(self):
        """After 40 s at full speed a wound-up integral would hold it there for as long again."""
        demand = [[0, 1], [1, 3], [40, 3], [41, 1]]
        for run in solve(booster(demand, duration=50, stroke_time=40), BOTH).runs:
            speeds = run.settings[0]
            assert np.abs(np.diff(speeds) / np.diff(run.times)).max() == pytest.approx(1 / 40)
            assert np.interp(40, run.times, speeds) == speeds.max() == 1
            assert np.interp(42.5, run.times, speeds) < 0.99

    def test_a_stop_is_told(self):
        starts, ends = booster(set_pressure=70), booster([[0, 1], [1, 3]])
        for case, said in ((starts, "starts"), (ends, "ends")):
            assert f"control.{said}_at_a_stop" in ids(finding(solve(case, BOTH), "saturated"))

    def test_a_trip_takes_over_and_a_restart_hands_back(self):
        trip = {"rated_speed": "1450 rpm", "inertia": 20, "restart": 5}
        for run in solve(booster(pumping={"trip": trip}, duration=60), BOTH).runs:
            speeds = np.interp([0, 4.9, 7, 60], run.times, run.settings[0])
            assert speeds[1] < 0.8 * speeds[0]
            assert speeds[2:] == pytest.approx([1, speed_for(0.1)], abs=0.005)

    def test_a_schedule_that_moves_is_a_ceiling(self):
        result = solve(booster(pumping={"speed": [[0, 1], [10, 0.5]]}))
        assert [run.settings[0][-1] for run in result.runs] == [0.5, 0.5]
        assert result.duration_check.last_state.controls[0].law.setting == 0.5

    def test_a_valve_that_shuts_on_a_dead_end_has_a_last_state(self):
        regulator = {"at": "D", "set_pressure": 40, "gain": 0.05, "integral_time": 2}
        tables = pipe(friction_factor=0.02), pipe("C", "D", length=200), reservoir()
        outlet = valve("D", [[0, 1], [20, 0]], rated_head=40)
        result = solve(line(*tables, valve("BC", rated_head=5, regulator=regulator), outlet))
        assert not result.duration_check.unchecked

    def test_twin_pumps_share_the_duty(self):
        case = booster()
        twins = with_devices(case, case.draft.get(("device", 0)) | {"name": "twin"})
        assert steady_state(twins).outflows[[0, 2]] == pytest.approx(-0.05)

    def test_the_modes_grow_as_a_run_does_and_the_remedy_cures_it(self):
        case = booster([[0, 1], [0.5, 0.9999]], gain=0.77, duration=30)
        mode, result = point_stability(steady_state(case)), solve(case, BOTH)
        assert mode.growth_rate > 0.02
        for run in result.runs:
            assert growth_in(run, "B", mode.period, 10) == pytest.approx(mode.growth_rate, rel=0.1)
        cure = part(finding(result, "unstable"), "hunting.lower_key_from")["cured"].value
        gain = parameter(case, "pump A.regulator.gain")
        assert not is_unstable(steady_state(validate(gain.set(cure))))


class TestGovernors:
    @pytest.mark.parametrize(
        ("droop", "reset", "head", "speed"), [(0.5, 6, 446.7, 1.0380), (0.2, 3, 483.3, 1.0288)]
    )
    def test_a_step_of_load_gives_what_a_separate_program_does(self, droop, reset, head, speed):
        case = plant(load=0.9, governor={"transient_droop": droop, "reset_time": reset})
        for run in solve(case, BOTH).runs:
            assert run.nodes["B"].max_head == pytest.approx(head, abs=0.25)
            assert run.devices["unit"]["max_speed"] == pytest.approx(speed, abs=2e-4)

    @pytest.mark.parametrize("x1", [0.1, 0.4, 0.7, 0.9])
    def test_an_ideal_turbine_on_a_rigid_column_has_the_classical_limit(self, x1):
        rigid = {"wave_speed": 40_000, "friction_factor": 0}
        for share in (0.96, 1.04):
            x2 = share * (1 - x1) / (1.5 - x1)
            droop, reset = WATER_TIME / (x1 * MECHANICAL_TIME), WATER_TIME / x2
            governor = {"transient_droop": droop, "reset_time": reset}
            case = plant(penstock=rigid, lake=425, model=IDEAL, governor=governor)
            assert is_unstable(steady_state(case)) == (share > 1)

    def test_the_modes_grow_as_a_run_does(self):
        governor = {"transient_droop": 0.17, "reset_time": 3, "droop": 0.01}
        case = plant(load=0.9999, governor=governor, duration=40)
        mode = point_stability(steady_state(case))
        for run in solve(case, BOTH).runs:
            assert growth_in(run, "B", mode.period, 10) == pytest.approx(mode.growth_rate, rel=0.1)

    def test_a_quick_governor_needs_thoma_s_area(self):
        def state(area):
            tunnel = pipe("T", "A", length=3000, diameter=3.6, friction_factor=0.02)
            tables = tunnel, reservoir("T", 430), device("surge_tank", "A", area=area)
            governor = {"transient_droop": 0.05, "reset_time": 0.5}
            short = {"length": 20, "friction_factor": 0}
            return steady_state(plant(*tables, penstock=short, model=IDEAL, governor=governor))

        start = state(10)
        velocity, loss = start.flows[0] / (math.pi * 1.8**2), 430 - start.nodes["A"].head
        thoma = velocity**2 / (2 * GRAVITY) * 3000 * math.pi * 1.8**2 / (loss * (430 - loss))
        assert next(governed_tanks(start)).least_area == pytest.approx(thoma, rel=1e-3)
        assert [is_unstable(state(share * thoma)) for share in (0.95, 1.05)] == [True, False]

    def test_a_rejection_shuts_the_gate_at_its_closing_time(self):
        governor = {"transient_droop": 0.4, "reset_time": 6, "closing_time": 8}
        governed = solve(plant(rejection=0, governor=governor), BOTH)
        scheduled = solve(plant(load=0, opening=[[0, 1], [8, 0]]), BOTH)
        for run in (*governed.runs, *scheduled.runs):
            assert run.nodes["B"].max_head == pytest.approx(520.8, abs=1)
            assert run.devices["unit"]["max_speed"] == pytest.approx(1.470, abs=0.003)

    def test_an_acceptance_ends_lower_by_the_droop(self):
        governor = {"transient_droop": 0.5, "reset_time": 6, "droop": 0.04, "opening_time": 10}
        for run in solve(plant(opening=0.6, load=1.2, governor=governor, duration=90), BOTH).runs:
            gate, speed = run.settings[1][-1], run.device_states[1, -1]
            assert gate == pytest.approx(0.72, abs=0.01)
            assert speed == pytest.approx(1 - 0.04 * (gate - 0.6), abs=1e-5)

    def test_a_load_that_ends_unstable_or_cannot_be_carried_is_no_pass(self):
        governor = {"transient_droop": 0.19, "reset_time": 3}
        case = plant(opening=0.5, load=[[0, 1], [20, 2]], governor=governor, duration=25)
        assert "hunting.ends_unstable" in ids(finding(solve(case), "unstable"))
        case = plant(load=1.6, governor={"transient_droop": 0.5, "reset_time": 6})
        assert finding(solve(case, BOTH), "stalls").severity == "unsure"


@pytest.mark.parametrize(
    ("keys", "key", "said"),
    [
        ({"at": "Z"}, "at", "case.no_node"),
        ({"gain": "high"}, "gain", None),
        ({"gain": math.nan}, "gain", "value.out_of_range"),
        ({"minimum": 1}, "minimum", "control.stops_cross"),
    ],
)
def test_a_bad_regulator_is_refused_with_its_key(keys, key, said):
    with refused(said or "case.at") as caught:
        booster(**keys)
    assert caught.value.place == ("device", 0, "regulator", key)


def test_a_control_that_senses_nothing_is_refused():
    with refused("control.held") as caught:
        with_disc(at="A", above=120)
    assert caught.value.place == ("device", 2, "when", "at")
    with refused("control.no_threshold"):
        with_disc()
    regulator = {"at": "C", "set_pressure": 30, "gain": 1, "integral_time": 5}
    with refused("control.out_of_reach"):
        line(pipe(), pipe("B", "C"), reservoir("B"), valve("A", regulator=regulator))


def test_a_control_follows_its_node_s_new_name():
    for case in (booster(), with_disc(above=120)):
        moved = validate(renamed(case.draft, ("node", "B"), "far"))
        assert [node for each in moved.devices for node in each.sensors.values()] == ["far"]
