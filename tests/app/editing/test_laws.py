"""Closing laws that are kept for a free curve, or bent through a point."""

import numpy as np
import pytest
from lines import device, line, reservoir, valve

from bergeron.app.editing.free_curves import flow_law
from bergeron.app.editing.schedules import passing_through
from bergeron.solver.case.validation import validate
from bergeron.solver.curves.schedule import Schedule

TIMES = np.linspace(0.01, 6, 25)


@pytest.mark.parametrize(
    ("end", "share"),
    [
        (valve(opening={"unit": "deg", "points": [[0, 90], [4, 0]]}), 1 - TIMES / 4),
        (device("flow", "B", flow=[[0, 0.2], [2, 0.2], [2, 0.1]]), np.where(TIMES > 2, 0.5, 1)),
    ],
)
def test_an_angle_or_a_flow_is_kept_as_a_share(end, share):
    law = Schedule(tuple(map(tuple, flow_law(line(reservoir(), end), 1))))
    assert law.at(TIMES) == pytest.approx(share.clip(0), abs=1e-3)


def test_a_butterfly_valve_s_stroke_goes_through_its_characteristic():
    case = line(reservoir(), valve(opening=[[0, 1], [5, 0]], characteristic="butterfly"))
    gate, law = case.devices[1], Schedule(tuple(map(tuple, flow_law(case, 1))))
    passed = gate.passing(TIMES, case.site_of(gate)) / gate.rated_flow
    assert law.at(TIMES) == pytest.approx(passed, abs=0.005)
    assert np.abs(passed - gate.opening.at(TIMES)).max() > 0.1


@pytest.mark.parametrize("time", [1.5, 4, 9])
@pytest.mark.parametrize(
    "law",
    [
        [[0, 1], [4, 0], [7, 0]],
        {"unit": "%", "points": [[0, 100], [1.5, 80], [4, 0]]},
        {"from": 1, "to": 0, "duration": "4 s", "exponent": 1.5},
    ],
)
def test_a_law_of_any_form_is_bent_through_a_point(law, time):
    draft = passing_through(line(reservoir(), valve(opening=law)), 1, "opening", time, 0.3)
    opening = validate(draft).devices[1].opening
    assert opening.at(np.array([0.0, time])) == pytest.approx([1, 0.3], abs=0.002)
