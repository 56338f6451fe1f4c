"""What the model takes for granted is said, and takes the green away."""

import math

import pytest
from lines import device, job, line, pipe, pump, reservoir, valve
from said import ids, part, refused

from bergeron.resources import FOLDER, examples
from bergeron.solver import edit, load, solve, solving
from bergeron.solver.base import Message
from bergeron.solver.case.parameters import parameters
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.solving import steady_state
from bergeron.solver.verdict.thoma import governed_tanks

CURVE = [[0, 60], [0.1, 50], [0.2, 20]]
WITHIN_THE_RUN = solving.Plan.moc()


def assumed(case):
    return [f.message for f in solving.solve(case, WITHIN_THE_RUN).findings if f.code == "assumed"]


def says(message, wanted, **values):
    """Whether it holds that message, with these values in SI to about the digits that it shows."""
    if wanted not in ids(message):
        return False
    found = part(message, wanted)
    return all(
        found[key].value == pytest.approx(own, abs=slack) for key, (own, slack) in values.items()
    )


def edited(name, changes):
    case = job(f"passes/{name}")
    for key, value in changes.items():
        case = edit(case, key, value)
    return case


@pytest.mark.parametrize(
    ("name", "told", "values", "undermined"),
    [
        ("altitude", "sea_level_decides", {"there": (-6.9, 0.05)}, "separation"),
        ("tank-below-thoma", "below_thoma", {"least": (2.55, 0.005)}, "stability"),
        ("level-below-its-outlet", "siphon", {"depth": (8, 0.005)}, None),
    ],
)
def test_each_is_a_caution_with_its_figure(name, told, values, undermined):
    result = solve(job(f"passes/{name}"))
    assert not result.judgement.is_unqualified
    assert any(
        f.code == "assumed" and says(f, f"assumed.{told}", **values) for f in result.findings
    )
    unchecked = [
        own.name for own in result.criteria if Message("unchecked.under_a_caution") in own.unchecked
    ]
    assert unchecked == ([undermined] if undermined else [])
    assert all(own.status != "met" for own in result.criteria if own.name == undermined)


@pytest.mark.parametrize(
    "path",
    [*FOLDER.glob("starts/[!e]*.toml"), examples()["hydro-plant"], examples()["fully"]],
    ids=lambda path: path.stem,
)
def test_a_new_case_or_a_high_example_has_no_such_caution(path):
    assert assumed(edit(load(path), "run.duration", 2)) == []


def test_at_3000_m_the_line_parts_sooner_and_peaks_higher():
    result = solve(edited("altitude", {"fluid.altitude": "3000 m"}))
    assert result.case.vapour_head == pytest.approx(-6.9, abs=0.05)
    # The gas cavity model with no cushion and no filter gives this on 1,600 to 6,400 reaches.
    assert result.extremes.max_pressure.head == pytest.approx(62.3, rel=0.03)
    assert result.findings[0].code == "separation"
    assert assumed(result.case) == []


@pytest.mark.parametrize(("altitude", "kilopascals"), [(0, 101.325), (1000, 89.875), (5000, 54.02)])
def test_the_atmosphere_is_the_standard_one(altitude, kilopascals):
    fluid = edited("altitude", {"fluid.altitude": altitude}).fluid
    assert fluid.atmospheric_pressure == pytest.approx(1000 * kilopascals, rel=1e-4)


def test_the_altitude_and_the_atmospheric_pressure_stand_in_for_each_other():
    case = edited("altitude", {"fluid.altitude": 3000})
    with refused("value.excluded_by"):
        edit(case, "fluid.atmospheric_pressure", "70 kPa")
    with refused("fluid.too_high"):
        edit(case, "fluid.altitude", "3000 km")
    assert "fluid.atmospheric_pressure" not in parameters(case)
    storm = {"name": "storm", "set": {"fluid.atmospheric_pressure": "66 kPa"}}
    case = in_scenario(validate(case.draft.append("scenario", storm)), "storm")
    assert case.fluid.atmospheric_pressure == 66e3


@pytest.mark.parametrize("given", [{"fluid.altitude": 0}, {"fluid.atmospheric_pressure": 101e3}])
def test_a_datum_that_is_not_the_sea_is_the_user_s_to_declare(given):
    assert assumed(edited("altitude", given)) == []


@pytest.mark.parametrize(("pressure", "cautions"), [(-9.5, 0), (-9.9, 1)])
def test_lower_ground_matters_only_near_vapour_pressure(pressure, cautions):
    """At 300 m the atmosphere has lost 0.36 m, so vapour pressure is at -9.75 m."""
    summit = pipe(profile={"points": [[0, 280], [500, 300], [1000, 280]]})
    case = line(summit, reservoir(head=300 + pressure), duration=1)
    assert len(assumed(case)) == cautions


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({"fluid.temperature": "20 °C"}, None),
        ({"p.rating": "7.4 bar"}, None),
        ({"p.material": "steel", "p.rating": "10 bar"}, None),
        ({"p.material": "pvc", "fluid.temperature": "22 °C"}, None),
        ({"p.rating": "10 bar"}, 0.74),
        ({}, None),
        ({"p.rating": "10 bar", "fluid.temperature": "30 °C"}, 0.87),
        ({"p.rating": "16 bar", "p.material": "pvc", "fluid.temperature": "100 °F"}, 0.62),
    ],
)
def test_a_given_rating_of_a_plastic_seems_to_be_that_for_the_cold(changes, share):
    said = assumed(edited("warm-pe", changes))
    assert len(said) == bool(share)
    for message in said:
        derated = part(message, "assumed.derated")
        assert derated["share"].value == pytest.approx(share, abs=0.005)
        assert derated["rating"].value == pytest.approx(share * message["rating"].value, rel=0.007)


def test_a_plastic_that_is_hotter_than_the_tables_is_left_to_its_maker():
    (message,) = assumed(edited("warm-pe", {"fluid.temperature": "60 °C"}))
    assert "assumed.past_the_tables" in ids(message)


TUNNEL = {"length": 2000, "diameter": 2, "friction_factor": 0.02}
SHAFT = device("surge_tank", "B", area=1)


def unit(place="C", **keys):
    rated = {"rated_head": 100, "rated_flow": 5, "rated_speed": "500 rpm", "inertia": 12e3}
    return device("turbine", place, **rated | keys)


def plant(*tables, tunnel=TUNNEL):
    return line(pipe(**tunnel), pipe("B", "C", diameter=2), reservoir(), *tables, duration=1)


def by_hand(head):
    """(V²/2g) LA / hH, in which the loss h is f L/D V²/2g."""
    return math.pi * 2 / (0.02 * head)


def least_area(case):
    steady = steady_state(case)
    return next(governed_tanks(steady)).least_area, steady.nodes


@pytest.mark.parametrize(
    "tables",
    [
        (SHAFT, unit()),
        (SHAFT, unit(rated_flow=2), unit(rated_flow=3, name="second")),
        (pipe("B", "T", length=30), device("surge_tank", "T", area=1), unit()),
        (SHAFT, unit(), pipe(**TUNNEL, name="twin")),
    ],
    ids=["plain", "two units", "on a riser", "twin tunnels"],
)
def test_thoma_s_area_is_that_worked_by_hand(tables):
    case = plant(*tables)
    area, nodes = least_area(case)
    tunnels = sum(own.start == "A" for own in case.pipes)
    assert area == pytest.approx(tunnels * by_hand(nodes["C"].head))


def test_a_tank_on_the_tailrace_has_a_thoma_area_too():
    tailrace = pipe("C", "D", **TUNNEL), device("surge_tank", "C", area=1), reservoir("D", 0)
    area, nodes = least_area(line(pipe(diameter=2), reservoir(), unit("BC"), *tailrace))
    assert area == pytest.approx(by_hand(100 - nodes["C"].head))


def test_the_fault_s_tank_is_0_785_of_thoma_s_area():
    (tank,) = governed_tanks(steady_state(job("passes/tank-below-thoma")))
    assert tank.area / tank.least_area == pytest.approx(0.785, abs=0.002)


@pytest.mark.parametrize(
    ("case", "told", "values"),
    [
        (
            lambda: plant(SHAFT, unit(opening=[[0, 0], [20, 1]])),
            "below_thoma",
            {"least": (3.25, 0.05)},
        ),
        (
            lambda: plant(device("air_vessel", "B", gas_volume=130), unit()),
            "below_thoma",
            {"area": (1, 0.05)},
        ),
        (lambda: plant(SHAFT, unit(), tunnel={"diameter": 2}), "no_thoma_area", {}),
        (lambda: plant(SHAFT | {"area": 3.3}, unit()), None, {}),
        (lambda: plant(SHAFT, valve("C", rated_flow=5)), None, {}),
    ],
    ids=["start-up", "air cushion", "no friction", "wide enough", "no governor"],
)
def test_only_a_small_tank_at_a_turbine_is_told(case, told, values):
    assert [says(own, f"assumed.{told}", **values) for own in assumed(case())] == [True] * bool(
        told
    )


def raised(node, elevation):
    return {"name": node, "elevation": elevation}


@pytest.mark.parametrize(
    ("tables", "count"),
    [
        ((raised("A", 4), pump("A", CURVE), reservoir("B", 40)), 0),
        ((raised("A", 14), pump("A", CURVE), reservoir("B", 40)), 1),
        ((raised("A", 4), reservoir("A", 0), pump("BC", CURVE), reservoir("D", 40)), 0),
        ((raised("D", 44), reservoir("A", 0), pump("BC", CURVE), reservoir("D", 40)), 1),
        ((raised("A", 103), reservoir(), valve()), 1),
        ((raised("B", 6), reservoir(), valve(outlet_head=0)), 1),
        ((raised("B", 6), reservoir(), valve()), 0),
    ],
)
def test_a_level_below_its_pipe_is_a_siphon_unless_a_pump_lifts_from_it(tables, count):
    beyond = [pipe("C", "D")] if any(table.get("at") == "D" for table in tables) else []
    assert len(assumed(line(pipe(), *beyond, *tables, duration=1))) == count
