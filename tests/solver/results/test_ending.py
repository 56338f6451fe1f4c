import pytest
from lines import device, example, line, reservoir, valve

from bergeron.solver import edit, solve


def warnings(case):
    return [warning for warning in solve(case).warnings if "Lengthen the run" in warning]


@pytest.mark.parametrize(("duration", "count"), [(20, 1), (40, 0)])
def test_a_run_must_outlast_its_manoeuvre(duration, count):
    closing = valve(opening=[[0, 1], [28, 0], [100, 0]])
    told = warnings(line(reservoir(), closing, duration=duration))
    assert len(told) == count
    assert all('opening of "valve B" comes to rest at 28 s' in warning for warning in told)


def test_a_run_must_reach_its_pump_trip():
    (told,) = warnings(edit(example("pump-trip"), "pump.trip.time", "50 s"))
    assert '"pump" trips at 50 s' in told


@pytest.mark.parametrize(("duration", "count"), [(20, 1), (60, 0)])
def test_a_tank_must_reach_its_first_crest(duration, count):
    """It does so after a quarter of 2π√(L As / g A), which is 36 s."""
    tables = reservoir(), valve(opening=[[0, 1], [1, 0]]), device("surge_tank", "B", area=1)
    told = warnings(line(*tables, duration=duration))
    assert len(told) == count
    assert all("the head at B is still rising" in warning for warning in told)


def test_a_line_at_rest_is_never_cut_short():
    assert warnings(line(reservoir(), valve())) == []
