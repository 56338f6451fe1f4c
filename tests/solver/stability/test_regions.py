"""Marginal points, the map's regions, and the mode that decides.

The humped pump has H = 50 n² + 200 n Q - 2000 Q², against a loss of 1692.2 Q². By the affinity laws
it turns unstable at a lift of 52.469 n², and its curves part at 52.708 n².
"""

import numpy as np
import pytest
from lines import IMPEDANCE, device, example, job, line, pipe, pump, reservoir, with_devices
from said import ids, part

from bergeron.app import api
from bergeron.solver import CaseError, edit
from bergeron.solver.base.progress import Cancelled
from bergeron.solver.case.parameters import parameter
from bergeron.solver.case.validation import validate
from bergeron.solver.modes import near_limit as near_limits
from bergeron.solver.modes.near_limit import near_limit
from bergeron.solver.solving import Plan, solve, steady_state
from bergeron.solver.stability.analysis import analyse
from bergeron.solver.stability.map_ranges import range_with_a_boundary
from bergeron.solver.stability.regions import MapRegion, Standing
from bergeron.solver.stability.stability_map import MapSolver
from bergeron.solver.stability.unstable_ranges import unstable_ranges

HUMPED = example("humped-pump")
LIMIT, PARTING = 52.469, 52.708


def analysed(case, in_haste=True):
    return analyse(solve(case, Plan.steady()), in_haste=in_haste)


def test_the_humped_pump_is_seven_centimetres_from_its_limit_and_never_green():
    printed = analysed(HUMPED).to_dict()
    assert (printed["region"], printed["operating_points"][1]["verdict"]) == ("marginal", "stable")
    assert printed["near_limit"]["static_head"] == pytest.approx(LIMIT - 52.4, abs=0.002)
    checked = api.check(edit(edit(HUMPED, "main.rating", "16 bar"), "run.duration", 8))
    assert (checked.to_dict()["verdict"], checked.to_dict()["green"]) == ("pass", False)
    (caution,) = checked.results["base"].findings
    assert (caution.code, caution.severity) == ("marginal", "caution")
    assert part(caution, "hunting.more_static_head")["head"].value == pytest.approx(0.069, abs=2e-3)


@pytest.mark.parametrize("check_valve", [False, True])
@pytest.mark.parametrize(
    ("lift", "cause"), [(50.37, None), (50.41, "speed"), (51.42, "speed"), (51.46, "static_head")]
)
def test_two_per_cent_of_speed_or_static_head_make_the_margin(lift, cause, check_valve):
    """The margins begin at 0.98² and at 1 / 1.02 of the limit, whatever the datum."""
    case = edit(edit(HUMPED, "pump.suction_head", 300), "basin.head", 300 + lift)
    found = near_limit(steady_state(edit(case, "pump.check_valve", check_valve)))
    assert (found and found.cause) == cause


@pytest.mark.parametrize(("lake", "is_marginal"), [(81.5, False), (82, True)])
def test_a_flexible_valve_is_marginal_close_below_a_third_of_its_shutting_head(lake, is_marginal):
    found = analysed(edit(example("flexible-valve"), "lake.head", lake))
    assert (found.word == "marginal") == is_marginal
    margin = found.curves["seal"].margin
    assert (margin.rises, margin.static_head) == (True, pytest.approx(250 / 3 - lake, abs=0.01))


def test_a_line_that_is_slowed_to_a_marginal_speed_ends_marginal():
    least = (35 / LIMIT) ** 0.5
    case = edit(job("faults/map-in-lozenges"), "pump.speed", [[0, 1], [30, 1.01 * least]])
    assert solve(case).ends_marginal


def test_one_of_two_pumps_that_is_slowed_by_itself_can_make_the_margin():
    one = pump("A", [[0, 50], [0.05, 55], [0.1, 50], [0.15, 35]], "quadratic", check_valve=True)
    case = line(pipe(diameter=0.25, friction_factor=0.02), one, one | {"name": "twin"})
    case = with_devices(case, reservoir("B", 30))
    assert Standing.of(edit(case, "twin.speed", 0.98).draft).reaches(MapRegion.UNSTABLE)
    assert near_limit(steady_state(case)).to_dict()["device"] == "pump A"

    counted = line(
        pipe(diameter=0.25, friction_factor=0.02), one | {"count": 2}, reservoir("B", 30)
    )
    found, apart = (near_limit(steady_state(each)).narrowed for each in (counted, case))
    assert found.change == pytest.approx(apart.change)
    assert "hunting.of_one_of" in ids(found.message)


def test_an_outfall_is_as_near_the_limit_as_a_reservoir_at_its_crest():
    outfall = device("outfall", "B", crest=52.4)
    case = validate(HUMPED.draft.set(("device", 1), outfall))
    found = near_limit(steady_state(case)).narrowed
    assert found.static_head == pytest.approx(LIMIT - 52.4, abs=0.005)


def test_nothing_is_solved_where_nothing_can_hunt(monkeypatch):
    monkeypatch.delattr(near_limits, "newton_from")
    for name in ("rising-main", "air-vessel", "valve-closure", "surge-tank"):
        assert near_limit(steady_state(example(name))) is None


def test_a_pump_that_only_stops_delivering_is_not_marginal():
    falling = pump("A", [[0, 50], [0.05, 45], [0.1, 30]], check_valve=True)
    regions = [Standing.of(line(falling, reservoir("B", h)).draft).region for h in (49.9, 50.1)]
    assert regions == [MapRegion.STABLE, MapRegion.NO_DELIVERY]


def test_the_default_map_has_one_band_of_each_region_where_the_affinity_laws_put_it():
    case = job("faults/map-in-lozenges")
    axes = parameter(case, "basin.head"), parameter(case, "pump.speed")
    chart = MapSolver(*axes, *map(range_with_a_boundary, axes)).chart(6)
    assert chart.regions == list(MapRegion)[:4]
    assert {chart.area(region).geom_type for region in chart.regions} == {"Polygon"}
    assert not any(chart.area(region).interiors for region in chart.regions)
    for region, lift in zip(chart.regions[1:], (0.98**2 * LIMIT, LIMIT, PARTING), strict=True):
        outline = np.array(chart.reaching[region].exterior.coords)
        heads, speeds = chart.values(outline[(outline % 1 > 0).all(axis=1)]).T
        assert heads / speeds**2 == pytest.approx(lift, rel=0.004)


def test_the_thin_band_of_a_saddle_lies_whole_between_two_stable_branches():
    saddle = pump("A", [[0, 62], [0.04, 50], [0.06, 53], [0.12, 30]], "smooth")
    case = line(pipe(diameter=0.3, friction_factor=0.02), saddle, reservoir("B", 50))
    axes = parameter(case, "reservoir B.head"), parameter(case, "pump A.suction_head")
    chart = MapSolver(*axes, (48, 56), (0, 2)).chart(6)
    band = chart.area(MapRegion.UNSTABLE)
    assert (band.geom_type, band.bounds[1], band.bounds[3]) == ("Polygon", 0, 1)
    assert chart.area(MapRegion.STABLE).geom_type == "MultiPolygon"
    assert chart.region_at(48, 2) == chart.region_at(56, 0) == MapRegion.STABLE


@pytest.mark.parametrize("seed", range(2))
def test_the_map_agrees_with_the_command_and_the_least_safe_speed(seed):
    random = np.random.default_rng(seed)
    summit, rise, lift = random.uniform((0.03, 2, 30), (0.06, 10, 42)).tolist()
    points = [[0, 50], [summit, 50 + rise], [2 * summit, 50], [3 * summit, 50 - 3 * rise]]
    main = pipe(diameter=0.25, length=random.uniform(300, 2000), friction_factor=0.02)
    humped = pump("A", points, "quadratic", check_valve=bool(seed), speed=1)
    case = line(main, humped, reservoir("B", lift))
    axes = parameter(case, "reservoir B.head"), parameter(case, "pump A.speed")
    least = analysed(case, in_haste=False).speeds["pump A"].least
    spans = (lift, 1.02 * lift), (0.97 * least, 1.06 * least)
    chart = MapSolver(*axes, *spans).chart(6)
    assert chart.region_at(lift, 1.002 * least) == MapRegion.MARGINAL
    assert chart.region_at(lift, 0.998 * least) >= MapRegion.UNSTABLE
    for head, speed in random.uniform(*np.transpose(spans), (6, 2)).tolist():
        near = {chart.region_at(head, speed * by) for by in (0.999, 1, 1.001)}
        there = edit(edit(case, "reservoir B.head", head), "pump A.speed", speed)
        assert analysed(there).region in near


def test_two_pumps_that_trade_flow_are_said_to():
    found = api.stability(job("faults/two-pumps-wrong-reason"))
    printed = found.to_dict()
    assert all(mode["growth_rate"] < 0 for mode in printed["modes"])
    assert (printed["deciding_mode"]["kind"], found.cause.id) == (
        "trading",
        "stability.cause_trading",
    )
    assert found.duty.table[0] == found.duty.deciding
    assert found.fate is None


def test_a_mode_that_grows_without_oscillating_is_in_the_table():
    """Slopes of 600 and 1000 s/m², both above the impedance, make Schnyder's ratio positive."""
    outlet = device("valve", "B", rated_flow=0.005, rated_head=2.5, outlet_head=40.5)
    found = analysed(line(pump("A", [[0, 40], [0.01, 46], [0.1, 20]]), outlet, initial_flow=0.005))
    ratio = (600 + IMPEDANCE) / (600 - IMPEDANCE) * (1000 - IMPEDANCE) / (1000 + IMPEDANCE)
    first = found.duty.table[0]
    assert (first.kind, first.growth_rate) == ("drift", pytest.approx(np.log(ratio) / 2, rel=1e-3))
    assert found.duty.deciding in found.duty.table
    assert found.duty.deciding.growth_rate == pytest.approx(found.duty.growth_rate, rel=0.01)


def test_a_reducing_valve_is_named_with_its_default_band():
    case = job("faults/reducing-valve-default-band")
    found = analysed(case)
    assert found.to_dict()["deciding_mode"]["device"] == "PRV"
    assert found.duty.deciding.growth_rate == max(mode.growth_rate for mode in found.duty.modes)
    failure = solve(edit(case, "run.duration", 1), Plan.construction()).findings
    assert any("hunting.its_default" in ids(finding) for finding in failure)


def test_a_margin_points_the_right_way_in_reverse_flow():
    """At 62 m the flow runs back. The curve turns up at a corner at 48 m, so the lift must fall."""
    points = [[-0.1, 70], [-0.02, 48], [0.05, 55], [0.15, 30]]
    found = analysed(line(pump("A", points), reservoir("B", 62)))
    margin = found.curves["pump A"].margin
    assert (found.region, margin.rises) == (MapRegion.NO_DELIVERY, False)
    assert margin.static_head == pytest.approx(14, abs=0.01)


def test_the_search_for_unstable_ranges_can_be_cancelled():
    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        unstable_ranges(steady_state(HUMPED), 0, cancel)


def test_a_limit_cycle_runs_along_the_pumps_own_curve_in_its_own_flow():
    """Beside a vessel, the pump's flow swings through zero while the pipe's hardly changes."""
    points = [[-0.1, 70], [-0.02, 48], [0.05, 55], [0.15, 30]]
    vessel = device("air_vessel", "A", gas_volume=0.3)
    case = line(pump("A", points), vessel, device("flow", "B", flow=0.01))
    loop = api.stability(case).fate.loop
    flows, heads = -loop.points[:, 0], loop.points[:, 1]
    assert heads == pytest.approx(np.interp(flows, *np.transpose(points)), abs=0.01)
    assert loop.flows[0] < -0.02 < 0.05 < loop.flows[1]


def test_a_range_does_not_run_down_to_a_nozzle_that_passes_nothing():
    diameter = parameter(example("pump-and-nozzle"), "jet.diameter")
    assert range_with_a_boundary(diameter) == diameter.usual_range


def test_the_map_is_exported_over_the_keys_that_are_asked_for(tmp_path):
    case = example("valve-closure")
    drawn = api.figure(case, "map", across="main.length")
    for axis, key in ((drawn.chart.x, "main.length"), (drawn.chart.y, "lake.head")):
        assert axis.limits[0] < parameter(case, key).value < axis.limits[1]
    drawn.save(path := tmp_path / "map.svg")
    assert drawn.chart.x.title in path.read_text(encoding="utf-8")
    with pytest.raises(CaseError) as refusal:
        api.figure(case, "map", across="main.length", up="main.length")
    assert refusal.value.message.id == "stability.map_needs_two"
