import pytest
from lines import curve, line, pipe, pump, reservoir, valve
from said import ids

from bergeron.solver.solving import Plan, solve

SLAM = [[0, 1], [0, 0]]
FOLDED = [[0, 0], [0.3, 100], [0.1, 120], [0.5, 400]]


@pytest.fixture(params=["construction", "moc"])
def warnings(request):
    """The findings of the run itself, leaving out the notes."""
    plan = Plan(engines=(request.param,), look_ahead="never")

    def findings(*tables, **run):
        return [f for f in solve(line(*tables, **run), plan).findings if f.severity != "note"]

    return findings


def test_vapour_pressure_is_reported_with_its_place_and_time(warnings):
    (warning,) = warnings(reservoir(), valve(opening=SLAM, rated_flow=0.25))
    assert (warning.code, warning.spot.node, int(warning.spot.time)) == ("separation", "B", 2)


def test_a_finding_offers_its_code_severity_text_spot_and_device(warnings):
    (found,) = warnings(pump("A", [[0.05, 110], [0.2, 80]]), valve(opening=SLAM))
    written = found.to_dict()
    for key in ("code", "severity", "text", "device"):
        assert isinstance(written[key], str)
        assert getattr(found, key) == written[key]
    assert (found.spot.node, found.spot.time) == (written["node"], written["time"])


def test_suction_short_of_vapour_is_not_reported(warnings):
    assert warnings(reservoir(), valve(opening=SLAM, rated_flow=0.21)) == []  # falls to -9 m


def test_vapour_pressure_counts_from_the_elevation(warnings):
    summit = pipe(), pipe("B", "C"), {"name": "B", "elevation": 70}
    (warning,) = warnings(*summit, reservoir(), valve("C", SLAM), duration=12)
    assert (warning.code, warning.spot.node) == ("separation", "B")


def test_leaving_a_drawn_curve_is_reported(warnings):
    (warning,) = warnings(pump("A", [[0.05, 110], [0.2, 80]]), valve(opening=SLAM))
    assert (warning.code, warning.device, int(warning.spot.time)) == ("off_curve", "pump A", 1)


def test_starting_outside_a_drawn_curve_is_reported(warnings):
    (warning,) = warnings(pump("A", [[0, 120], [0.05, 110]]), valve())
    assert warning.code == "off_curve"
    assert "device.in_the_steady_state" in ids(warning)


def test_a_shut_check_valve_is_within_the_curve(warnings):
    assert warnings(pump("A", [[0, 120], [0.2, 80]], check_valve=True), valve(opening=SLAM)) == []


def test_passing_a_fold_is_reported_as_a_jump(warnings):
    (warning,) = warnings(reservoir("A", [[0, 90], [1, 150]]), curve("B", FOLDED), duration=2.5)
    assert (warning.code, warning.device) == ("jump", "curve B")


def test_staying_short_of_a_fold_is_no_jump(warnings):
    assert warnings(reservoir("A", [[0, 90], [1, 92]]), curve("B", FOLDED)) == []
