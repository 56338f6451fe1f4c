import pytest
from lines import example, line, pipe, reservoir, valve

from bergeron.graphics.text.summary import extreme
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver import solve


def test_two_pulses_that_meet_between_the_nodes_make_the_peak():
    """Each end rises by 10 m, and the two add up in the middle: 120 m of water at 998.2 kg/m³."""
    pulse = [[0, 100], [0.1, 110], [0.2, 110], [0.3, 100]]
    result = solve(
        line(pipe(friction_factor=1e-6), reservoir("A", pulse), reservoir("B", pulse), duration=0.9)
    )
    assert extreme(result, Scales(result.case, Axes()), "max").startswith(
        'max 11.75 bar at 500 m along "AB", 0.'
    )


def test_a_place_on_an_electric_line_is_a_delay():
    result = solve(example("electric-line"))
    assert 'ns along "track"' in extreme(result, Scales(result.case, Axes()), "max")


@pytest.mark.parametrize("which", ["max", "min"])
@pytest.mark.parametrize("factor", [0, 0.013, 0.02, 0.05])
def test_a_line_at_rest_has_its_extremes_at_its_nodes(which, factor):
    result = solve(line(pipe(friction_factor=factor), reservoir(), valve()))
    assert "AB" not in extreme(result, Scales(result.case, Axes()), which)
