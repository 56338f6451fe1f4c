import pytest
from lines import device, line, reservoir, valve

from bergeron.solver.classical.comparison import compare

SHUTTING = [[0, 1], [1, 0]]


def seated(leak):
    characteristic = {"coefficient": "Kv", "points": [[0, leak], [1, 100]]}
    return device("valve", "B", opening=SHUTTING, characteristic=characteristic)


def flexible(deflection):
    keys = {"area": 0.002, "rated_head": 100, "deflection": deflection}
    return device("flexible_valve", "B", opening=SHUTTING, **keys)


@pytest.mark.parametrize(
    ("outlet", "stops"),
    [
        (seated(leak=0), True),
        (seated(leak=5), False),
        (device("orifice", "B", diameter=0.05, opening=SHUTTING), True),
        (device("demand", "B", pressure=100, flow=[[0, 0.05], [1, 0]]), True),
        (flexible(0.1), True),
        (flexible(-0.1), False),
    ],
)
def test_only_an_outlet_that_ends_tight_makes_a_sudden_stop(outlet, stops):
    assert ("joukowsky" in compare(line(reservoir(), outlet)).formulas) == stops


@pytest.mark.parametrize(
    "protection",
    [
        device("feed_tank", "B", area=1, level=90),
        device("air_vessel", "B", total_volume=10, precharge=50),
    ],
)
def test_michauds_formulas_leave_out_protection_that_he_did_not_know(protection):
    assert not compare(line(reservoir(), valve(opening=SHUTTING), protection)).formulas
