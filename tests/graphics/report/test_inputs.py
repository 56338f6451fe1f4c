"""The report lists each input as it was written."""

import pytest
from lines import device, line, pipe, pump

from bergeron.graphics.report.inputs import inputs_of_device

POINTS = [[0.1, 0.2], [0.5, 0.7]]


@pytest.mark.parametrize(
    ("index", "key", "units"),
    [
        (0, "closing_curve", ["m/s²", "m/s"]),
        (1, "characteristic", ["", "Kv"]),
        (2, "inflow_curve", ["bar", "m³/h"]),
    ],
)
def test_a_maker_s_curve_is_listed_in_its_units(index, key, units):
    closing = {"deceleration": "m/s2", "velocity": "m/s", "points": POINTS}
    intake = {"pressure": "bar", "flow": "m3/h", "points": POINTS}
    case = line(
        pipe(),
        pump("A", [[0, 60], [1, 40]], check_valve=True, closing_curve=closing),
        device("valve", "B", opening=0.5, characteristic={"coefficient": "Kv", "points": POINTS}),
        device("air_valve", "A", inflow_curve=intake, outflow_diameter=0.01),
    )
    (found,) = (own for own in inputs_of_device(case, index) if own.keys == (key,))
    ((heading, *rows),) = found.points
    assert all(unit in title for unit, title in zip(units, heading, strict=True))
    assert [[float(str(cell)) for cell in row] for row in rows] == POINTS
