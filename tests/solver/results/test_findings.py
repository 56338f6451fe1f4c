import pytest
from lines import curve, line, pipe, pump, reservoir, valve

from bergeron.solver import solve

SLAM = [[0, 1], [0, 0]]
FOLDED = [[0, 0], [0.3, 100], [0.1, 120], [0.5, 400]]


@pytest.fixture(params=["construction", "moc"])
def warnings(request):
    """Of what happens within the run, leaving out the notes."""

    def texts(*tables, **run):
        found = solve(line(*tables, **run), request.param).first_findings
        return [finding.text for finding in found if finding.severity != "note"]

    return texts


def test_vapour_pressure_is_reported_with_its_place_and_time(warnings):
    (warning,) = warnings(reservoir(), valve(opening=SLAM, rated_flow=0.25))
    assert "vapour pressure at B after 2" in warning


def test_suction_short_of_vapour_is_not_reported(warnings):
    assert warnings(reservoir(), valve(opening=SLAM, rated_flow=0.21)) == []  # falls to -9 m


def test_vapour_pressure_counts_from_the_elevation(warnings):
    summit = pipe(), pipe("B", "C"), {"name": "B", "elevation": 70}
    (warning,) = warnings(*summit, reservoir(), valve("C", SLAM), duration=12)
    assert "vapour pressure at B" in warning


def test_leaving_a_drawn_curve_is_reported(warnings):
    (warning,) = warnings(pump("A", [[0.05, 110], [0.2, 80]]), valve(opening=SLAM))
    assert '"pump A" leaves the drawn range of its curve after 1' in warning


def test_starting_outside_a_drawn_curve_is_reported(warnings):
    (warning,) = warnings(pump("A", [[0, 120], [0.05, 110]]), valve())
    assert "already in the steady state" in warning


def test_a_shut_check_valve_is_within_the_curve(warnings):
    assert warnings(pump("A", [[0, 120], [0.2, 80]], check_valve=True), valve(opening=SLAM)) == []


def test_passing_a_fold_is_reported_as_a_jump(warnings):
    (warning,) = warnings(reservoir("A", [[0, 90], [1, 150]]), curve("B", FOLDED), duration=2.5)
    assert '"curve B" jumps to another branch' in warning


def test_staying_short_of_a_fold_is_no_jump(warnings):
    assert warnings(reservoir("A", [[0, 90], [1, 92]]), curve("B", FOLDED)) == []
