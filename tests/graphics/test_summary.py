import pytest
from lines import line, pipe, reservoir

from bergeron.graphics.scales import Axes, Scales
from bergeron.graphics.summary import extreme
from bergeron.solver import solve


@pytest.mark.parametrize(("up", "peak"), [("head", "120 m"), ("pressure", "11.75 bar")])
def test_two_pulses_that_meet_between_the_nodes_make_the_peak(up, peak):
    """Each end rises by 10 m, and the two add up in the middle: 120 m of water at 998.2 kg/m³."""
    pulse = [[0, 100], [0.1, 110], [0.2, 110], [0.3, 100]]
    result = solve(
        line(pipe(friction_factor=1e-6), reservoir("A", pulse), reservoir("B", pulse), duration=0.9)
    )
    assert extreme(result, Scales(result.case, Axes(up=up)), "max") == f"max {peak} inside AB (MOC)"
