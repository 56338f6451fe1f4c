"""Stations, mains with many offtakes and long records get grids that are quick and right."""

import math

import numpy as np
import pytest
from lines import GRAVITY, device, job, line, pipe, pump, reservoir, run_only, shared_data, valve
from random_designs import FIRST_STATION, design
from said import ids

from bergeron.solver import edit, load, solve
from bergeron.solver.construction import construct
from bergeron.solver.construction.polyline import Drawing
from bergeron.solver.moc import simulate
from bergeron.solver.network.grid_policy import LineGrids, OfftakeGrids, StationGrids
from bergeron.solver.results.gap_causes import HAMMERS, likely_cause
from bergeron.solver.solving import steady_state


def station(pumps, count=1, duration=60, **check_valve):
    """Like pumps with their own pipes, each of which stands for `count`, and a vessel."""
    curve = [[0, 48], [0.02, 40], [0.034, 24]]
    trip = {"time": 0, "rated_speed": "1480 rpm", "inertia": 0.2}
    keys = {"check_valve": True, "trip": trip, "count": count, "family": "radial", **check_valve}
    bore, tables = 0.15 * math.sqrt(count), []
    for inlet, outlet in zip("CDEFG"[:pumps], "HIJKL", strict=False):
        tables += [
            pipe("W", inlet, length=2.3, diameter=bore, wave_speed=1200),
            pipe(outlet, "A", length=7.1, diameter=bore, wave_speed=1200),
            pump(inlet + outlet, curve, "quadratic", **keys),
        ]
    main = pipe(length=2500, diameter=0.35, friction_factor=0.02)
    ends = reservoir("W", 15), reservoir("B", 48), device("air_vessel", "A", gas_volume=1.5)
    return line(main, *tables, *ends, duration=duration)


def with_offtakes(chainages, duration=40):
    draw = {"kind": "demand", "on": "AB", "flow": 0.03 / len(chainages), "pressure": 100}
    offtakes = [{"name": f"d{n}", "chainage": float(at), **draw} for n, at in enumerate(chainages)]
    gate = valve(opening=[[0, 1], [8, 0]])
    main = pipe(length=6000, friction_factor=0.02)
    return line(main, reservoir(), gate, *offtakes, duration=duration)


def pressures(result):
    return np.array([result.extremes.max_pressure.head, result.extremes.min_pressure.head])


def test_the_kind_of_grid_follows_from_the_system():
    for case, kind in (
        (job("design/iron-bare"), LineGrids),
        (job("passes/slam-with-header"), StationGrids),
        (station(2), StationGrids),
        (station(5), StationGrids),  # its four loops make it a network
        (with_offtakes(np.linspace(100, 5900, 20)), LineGrids),
        (with_offtakes(np.linspace(100, 5900, 60)), OfftakeGrids),
    ):
        assert type(steady_state(case).grids) is kind


def test_five_pumps_give_what_one_pump_with_a_count_gives():
    apart, as_one = run_only(station(5)), run_only(station(1, 5))
    assert apart.cross_check.agrees
    assert pressures(apart) == pytest.approx(pressures(as_one), abs=0.02 * as_one.moc.surge)


def test_five_valves_slam_as_one_valve_with_a_count_does():
    cases = station(5, closing_velocity=0.15), station(1, 5, closing_velocity=0.15)
    apart, as_one = (run_only(case, "moc") for case in cases)
    room = 0.01 * as_one.moc.surge
    assert apart.moc.nodes["A"][::2] == pytest.approx(as_one.moc.nodes["A"][::2], abs=room)
    for node in "CH":
        slams = (result.close_up.nodes[node][::2] for result in (apart, as_one))
        assert next(slams) == pytest.approx(next(slams), abs=2 * room)


@pytest.mark.parametrize("seed", [1, 4, 6])
def test_a_station_gives_what_a_far_finer_grid_gives(seed):
    result = run_only(edit(design(FIRST_STATION + seed), "run.duration", 25))
    finer = construct(result.steady, 25, effort=6)
    assert result.cross_check.agrees
    assert finer.grid.time_step < result.moc.grid.time_step / 2.5
    on_finer = type(result)(result.case, [], result.steady, 25, construction=finer)
    assert pressures(result) == pytest.approx(pressures(on_finer), abs=0.025 * finer.surge)


def test_a_long_run_keeps_joukowskys_slam_in_a_pipe_shorter_than_its_step():
    result = run_only(station(2, duration=600, closing_velocity=0.15), "moc")
    heads = result.close_up.head("H")
    assert result.moc.grid.time_step > 2.3 / 1200 > 3 * result.close_up.grid.time_step
    assert np.diff(heads).max() == pytest.approx(1200 * 0.15 / GRAVITY, rel=0.1)
    assert result.extremes.max_pressure.head >= heads.max()


def test_a_suction_that_only_a_fine_grid_shows_fails_its_limit():
    case = edit(design(FIRST_STATION + 25), "limits.min_pressure", -9)
    finer = simulate(steady_state(edit(case, "run.cavitation", False)), 0.1, effort=2)
    result = solve(case, "moc")
    assert finer.nodes["S0"].min_head + 2 < -10 < -9 < result.moc.nodes["S0"].min_head + 2
    assert (result.verdict, result.extremes.min_pressure.spot.node) == ("fail", "S0")


@pytest.mark.parametrize(("room", "is_cautioned"), [(1, True), (15, False)])
def test_a_rating_within_the_doubt_of_the_ringing_gets_a_caution(room, is_cautioned):
    case = station(2, closing_velocity=0.1)
    peak = run_only(case, "moc").extremes.max_pressure.head
    result = run_only(edit(edit(case, "AH.rating", peak + room), "AI.rating", peak + room), "moc")
    assert any("finding.short_pipe_rings" in ids(each) for each in result.findings) == is_cautioned


def test_a_slam_that_the_close_up_resolves_still_needs_room_for_its_ringing():
    result = run_only(edit(design(FIRST_STATION + 8), "run.duration", 40), "moc")
    peak = result.envelopes[2].max_pressure_head
    near = result.judged_as(edit(result.case, "D0A.rating", peak + 1))
    assert near.close_up.grid.delays[2] > 10
    cautions = [each for each in near.findings if "finding.short_pipe_rings" in ids(each)]
    assert [each.undermines for each in cautions if each.spot.node == "D0"] == [("max_pressure",)]


@pytest.mark.parametrize("seed", [26, 66])
def test_the_engines_agree_on_a_cavity_in_a_suction_pipe_of_one_reach(seed):
    start = steady_state(design(FIRST_STATION + seed))
    built, moc = (run(start, 30, effort=0.15) for run in (construct, simulate))
    assert (moc.grid.delays[1], moc.collapse is not None) == (1, True)
    assert moc.nodes["S0"].max_head == pytest.approx(
        built.nodes["S0"].max_head, abs=0.03 * moc.surge
    )


def test_a_main_that_stays_whole_needs_no_gas():
    start = steady_state(design(FIRST_STATION + 30))
    without = simulate(start, 3, effort=0.3)
    with_gas = simulate(start, 3, int(without.grid.delays.sum()))
    assert (without.grid.whole_pipes, with_gas.grid.whole_pipes) == ((0,), ())
    for side in ("highest", "lowest"):
        heads = (getattr(run.extents[0], side) for run in (without, with_gas))
        assert next(heads) == pytest.approx(next(heads), abs=0.01 * without.surge)
    assert without.grade_lines(2)[0] == pytest.approx(with_gas.grade_lines(2)[0], abs=0.1)


@pytest.mark.parametrize("engine", [construct, simulate])
def test_a_main_that_parts_after_the_pipework_gets_its_cavities(engine):
    start = steady_state(design(FIRST_STATION + 29))
    early, late = (engine(start, duration, effort=0.4) for duration in (0.8, 12))
    assert (early.separates, early.grid.whole_pipes, late.grid.whole_pipes) == (True, (0,), ())
    assert late.inner_cavities[0].max() > 0


@pytest.mark.parametrize(("seed", "duration"), [(57, 6), (11, 2)])
def test_the_range_holds_a_finer_grids_peak_if_a_valve_hammers(seed, duration):
    """The suction pipe's cavity throws the first valve open again, and the second on some grids."""
    result = run_only(edit(design(FIRST_STATION + seed), "run.duration", duration), "moc")
    finer = simulate(result.steady, duration, effort=3)
    low, high = result.extremes.peak_range
    assert low < (finer.extremes[:, 0] - finer.network.elevations).max() < high
    assert sum("finding.hammering" in ids(each) for each in result.findings) == 1


def test_a_gap_between_the_engines_is_laid_to_the_valve_that_hammers():
    case = edit(design(FIRST_STATION + 57), "run.duration", 6)
    start = steady_state(case)
    built, moc = construct(start, 6, effort=0.3), simulate(start, 6, effort=0.5)
    cause = likely_cause(built, moc, start.network.nodes.index("D0"), 30, 6)
    assert cause.id == HAMMERS


def test_the_engines_agree_on_three_pumps_whose_valves_slam():
    result = run_only(edit(job("slow/station"), "run.duration", 20))
    assert result.cross_check.agrees
    assert result.collapse is not None


def test_a_point_that_leaps_comes_to_where_it_would_have_walked(monkeypatch):
    """Behind a shut valve the pipework throws it over thousands of segments in every step."""
    case = edit(job("slow/station"), "run.cavitation", False)
    leaping = construct(steady_state(case), 1)

    def with_a_fold_at_every_vertex(drawing):
        vertices = drawing.vertices.reshape(-1, 2)
        return np.column_stack((vertices, np.arange(len(vertices))))

    monkeypatch.setattr(Drawing, "rows", property(with_a_fold_at_every_vertex))
    assert leaping.heads == pytest.approx(construct(steady_state(case), 1).heads, abs=1e-4)


def test_500_offtakes_are_solved_in_little_memory():
    result = solve(job("slow/offtakes"))
    assert (result.verdict, result.cross_check.agrees) == ("pass", True)
    assert all(run.heads.nbytes + run.flows.nbytes < 50e6 for run in result.runs)


@pytest.mark.parametrize("last", [5900, 1500])
def test_offtakes_that_go_to_the_nearest_step_give_what_a_far_finer_grid_gives(last):
    chainages = np.sort(np.random.default_rng(0).uniform(1000, last, 100))
    result = run_only(with_offtakes(chainages))
    finer = simulate(result.steady, 40, reaches=6000)
    for run in result.runs:
        assert run.extremes[:, ::2] == pytest.approx(finer.extremes[:, ::2], abs=0.01 * finer.surge)


def test_a_refined_grid_fits_a_long_record_better():
    """Over a hundred crossings, a tunnel that is rounded by 0.3 % puts its waves out of phase."""
    result = run_only(load(shared_data("trollheim.toml")))
    exact = simulate(result.steady, 370, reaches=5077)
    assert result.cross_check.agrees
    assert exact.grid.pipe_rounding < 2e-4
    lowest = pytest.approx(exact.nodes["T"].min_head, abs=0.005 * exact.surge)
    assert all(run.nodes["T"].min_head == lowest for run in result.runs)
