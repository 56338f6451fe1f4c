"""The table of pressures and the profile, over scenarios that differ in all that they can."""

from functools import cache

import numpy as np
import pytest
from lines import IMPEDANCE, line, pipe, reservoir, valve

from bergeron import api
from bergeron.graphics.drawing.figure import Area, Dots, Label, Line
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.paper.export import page_of
from bergeron.graphics.text.pressures import BREACH, PressureTable
from bergeron.graphics.view.choices import View
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import solve_scenarios

SURGE = 0.1 * IMPEDANCE  # Joukowsky's, for the whole flow
WATER, BRINE = 1000 * 9.81, 1200 * 9.81
TAP = {"name": "tap", "kind": "flow", "on": "AB", "chainage": 333, "flow": 0}


@cache
def closure():
    """An instant closure without friction. Brine presses hardest, and "Weak" has a low rating."""
    case = line(pipe(rating="20 bar"), reservoir(), valve(opening=[[0, 1], [0.01, 0]]), duration=5)
    scenarios = [
        {"name": "Brine", "set": {"fluid.density": 1200}, "add": [TAP]},
        {"name": "Weak", "set": {"AB.rating": "16 bar"}},
        {"name": "Fast", "set": {"valve B.rated_flow": 0.15}, "design": False},
    ]
    draft = case.draft.set(("fluid",), {"density": 1000}).set(("scenario",), scenarios)
    return solve_scenarios(validate(draft))


def table_of(study, system=None, is_short=False):
    table = PressureTable(study.design, Scales(study.case, Axes(system=system)), is_short)
    return table, {column.title: column.cells for column in table.columns}


def values(cells):
    return np.array([cell.value for cell in cells])


def profile_of(study, name="base", mode="head", **changes):
    scene = Scene.of(study.results[name], View(profile=mode)).beside(name, {})
    return Scene(**{**vars(scene.within(study.design)), **changes}).profile()


def line_of(figure, rank):
    """The line that has that entry of the legend."""
    pen = figure.legend[rank][1]
    return next(m.points for m in figure.marks if isinstance(m, Line) and m.pen == pen)


def shades(figure):
    return [m for m in figure.marks if isinstance(m, Area) and m.pen.colour == "danger"]


def test_each_extreme_is_joukowsky_s_in_the_liquid_that_makes_it_worst():
    table, cells = table_of(closure())
    assert cells["Node"].count("tap") == 1
    row = cells["Node"].index("tap")
    figures = [cells[title][row].value for title in ("Chainage", "Steady", "Highest", "Lowest")]
    expected = 333, 100 * WATER, (100 + SURGE) * BRINE, (100 - SURGE) * WATER
    assert figures == pytest.approx(expected, rel=1e-4)
    assert (cells["Highest in"][row], cells["Lowest in"][row]) == ("Brine", "base")
    spot, scenario = table.place(row, "max")
    assert (spot.node, scenario) == ("tap", "Brine")
    assert 0.667 <= spot.time <= 1.34  # between the wave's passing and its return


def test_each_scenario_is_held_to_its_own_limit():
    """Brine passes the rating of "Weak", but that is not its rating."""
    table, cells = table_of(closure())
    assert cells["Highest"][-1].value > 16e5
    assert cells["Upper limit"][-1].value == pytest.approx(20e5)
    assert cells["Margin"][-1].value == pytest.approx(16e5 - (100 + SURGE) * WATER, rel=1e-3)
    assert (cells["Margin in"][-1], any(table.breaches)) == ("Weak", False)
    figure = profile_of(closure(), mode="pressure")
    assert not shades(figure)
    limits = [m.points for m in figure.marks if isinstance(m, Line) and m.pen.colour == "danger"]
    assert {round(points[0, 1]) for points in limits} == {16, 20}
    assert any("16 bar" in m.text and "Weak" in m.text for m in figure.marks if type(m) is Label)


@pytest.mark.parametrize(("name", "weight"), [("base", WATER), ("Brine", BRINE)])
def test_the_profile_draws_the_design_in_the_liquid_on_show(name, weight):
    figure = profile_of(closure(), name)
    highest, lowest = line_of(figure, 0), line_of(figure, 2)
    assert np.interp(700, *highest.T) == pytest.approx((100 + SURGE) * BRINE / weight, rel=1e-4)
    assert np.interp(700, *lowest.T) == pytest.approx((100 - SURGE) * WATER / weight, rel=1e-4)
    peak, _ = (m.points[0] for m in figure.marks if isinstance(m, Dots) and m.shape == "diamond")
    assert peak[1] == pytest.approx(highest[:, 1].max())


def test_a_scenario_for_comparison_or_an_edit_puts_the_design_behind():
    fast, edited = profile_of(closure(), "Fast"), profile_of(closure(), is_design_current=False)
    assert line_of(fast, 0)[:, 1].max() == pytest.approx(100 + 1.5 * SURGE, rel=1e-4)
    assert line_of(edited, 0)[:, 1].max() == pytest.approx(100 + SURGE, rel=1e-4)
    assert edited.y == profile_of(closure()).y


def test_a_breach_in_another_scenario_is_marked_and_shaded():
    case = closure().case
    case = validate(case.draft.set(("scenario", 1, "set"), {"AB.rating": "12 bar"}))
    study = solve_scenarios(case, known=closure().results.values())
    table, cells = table_of(study)
    assert table.breaches == [False, *[True] * (len(table.breaches) - 1)]  # but at the reservoir
    assert table.breaches == [BREACH in cell for cell in cells["Nearest limit"]]
    (shade,) = shades(profile_of(study, mode="pressure"))
    assert shade.outline[:, 1].min() == pytest.approx(12)
    assert shade.outline[:, 1].max() == pytest.approx((100 + SURGE) * WATER / 1e5, rel=1e-4)


def test_an_exported_profile_is_of_the_design_unless_a_scenario_is_named():
    case, known = closure().case, closure().results.values()
    assert list(api.figure(case, "profile", known=known).design.results) == [
        "base",
        "Brine",
        "Weak",
    ]
    assert api.figure(case, "profile", scenario="Weak", known=known).design is None


def test_the_two_sides_of_a_pump_that_only_one_scenario_has_stay_apart():
    """The booster adds 30 m at any flow, and the pipe has no friction."""
    case = line(pipe(), reservoir(), valve(), duration=1)
    curve = {"shape": "linear", "points": [[0, 30.001], [1, 30]]}
    booster = {"name": "P", "kind": "pump", "on": "AB", "chainage": 500, "curve": curve}
    scenarios = [{"name": "Boosted", "add": [booster]}]
    study = solve_scenarios(validate(case.draft.set(("scenario",), scenarios)))
    _, cells = table_of(study)
    rows = np.flatnonzero(np.abs(values(cells["Chainage"]) - 500) < 0.1)
    assert [cells["Node"][row] for row in rows] == ["P inlet", "P outlet"]
    heads = values(cells["Highest"])[rows] / study.case.weight
    assert heads == pytest.approx([100, 130], abs=0.01)


def test_a_long_survey_gives_a_short_table_that_keeps_its_summit_and_its_dip():
    """Without friction or an event, the head is that of the reservoir everywhere."""
    levels = 20 + np.sin(np.arange(2001) / 3)
    levels[[777, 1333]] = 31, 12
    profile = {"points": np.column_stack((np.arange(2001) * 3.0, levels)).tolist()}
    study = solve_scenarios(
        line(pipe(length=None, profile=profile), reservoir(), valve(), duration=1)
    )
    for is_short, most in ((True, 24), (False, 80)):
        _, cells = table_of(study, "US", is_short)
        assert len(cells["Node"]) <= most
        reached = values(cells["Highest"]).max(), values(cells["Lowest"]).min()
        assert np.array(reached) / study.case.weight == pytest.approx([88, 69])
    assert {1000, 2000, 19000} <= {round(cell.shown, 4) for cell in cells["Chainage"]}  # feet


def test_a_steady_pressure_is_held_to_the_rating_and_a_surge_to_the_surge_rating():
    """The line starts at 100 m, which is 9.8 bar, and the surge takes it to 14.9 bar."""
    strong = pipe(rating="9 bar", surge_rating="16 bar")
    study = solve_scenarios(
        line(strong, reservoir(), valve(opening=[[0, 1], [0.01, 0]]), duration=3)
    )
    table, cells = table_of(study)
    assert cells["Upper limit"][-1].value == pytest.approx(16e5)
    assert cells["Margin"][-1].value == pytest.approx(9e5 - 100 * study.case.weight, abs=1e3)
    assert all(table.breaches)
    figure = profile_of(study, mode="pressure")
    (shade,) = shades(figure)
    assert shade.outline[:, 1].max() == pytest.approx(100 * study.case.weight / 1e5, abs=0.01)
    limits = {m.pen: m.points[0, 1] for m in figure.marks if type(m) is Line and "danger" in m.pen}
    assert sorted(limits.values()) == pytest.approx([9, 16])
    assert {*limits} <= {pen for _, pen in figure.legend}


def test_an_envelope_of_pipes_that_an_edit_has_renamed_is_left_out():
    other = solve_scenarios(line(pipe(name="new"), reservoir(), valve(), duration=1))
    figure = profile_of(other, design=closure().design, is_design_current=False)
    assert line_of(figure, 0)[:, 1] == pytest.approx(100)
    assert not len(line_of(figure, 3))
    assert page_of(other.results["base"], [figure], other.case.figure).shapes


def test_the_cavities_within_a_pipe_are_labelled_once_with_the_largest_of_any_scenario():
    def slope(summit):
        return {"points": [[0, 0], [summit, 60], [1000, 0]]}

    shut = valve(opening=[[0, 1], [0.01, 0]])
    case = line(pipe(profile=slope(400)), reservoir(), shut, duration=5)
    draft = case.draft.set(("device", 1, "rated_flow"), 0.12)
    moved = {"name": "Moved", "set": {"AB.profile": slope(700)}}
    study = solve_scenarios(validate(draft.set(("scenario",), [moved])))
    within = [c for run in study.results.values() for c in run.cavities if not c.spot.node]
    assert len({cavity.spot.chainage for cavity in within if cavity.volume}) == 2
    rings = [m for m in profile_of(study).marks if isinstance(m, Dots) and m.size == 13]
    inner = [ring.points[0, 0] for ring in rings if 0 < ring.points[0, 0] < 1000]
    assert inner == pytest.approx([max(within, key=lambda c: c.volume).spot.chainage], rel=0.01)
