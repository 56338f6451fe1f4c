from dataclasses import replace

import pytest
from lines import example, line, pipe, reservoir, valve

from bergeron.graphics.text.summary import extreme
from bergeron.graphics.view.scales import Axes, Scales
from bergeron.solver import edit, solve


@pytest.mark.parametrize(("up", "peak"), [("head", "120 m"), ("pressure", "11.75 bar")])
def test_two_pulses_that_meet_between_the_nodes_make_the_peak(up, peak):
    """Each end rises by 10 m, and the two add up in the middle: 120 m of water at 998.2 kg/m³."""
    pulse = [[0, 100], [0.1, 110], [0.2, 110], [0.3, 100]]
    result = solve(
        line(pipe(friction_factor=1e-6), reservoir("A", pulse), reservoir("B", pulse), duration=0.9)
    )
    assert extreme(result, Scales(result.case, Axes(up=up)), "max") == f"max {peak} inside AB (MOC)"


@pytest.mark.parametrize("which", ["max", "min"])
@pytest.mark.parametrize("factor", [0, 0.013, 0.02, 0.05])
def test_a_line_at_rest_has_its_extremes_at_its_nodes(which, factor):
    result = solve(line(pipe(friction_factor=factor), reservoir(), valve()))
    assert "inside" not in extreme(result, Scales(result.case, Axes()), which)


def test_a_node_on_which_the_engines_disagree_is_not_taken_for_the_inside_of_a_pipe():
    result = solve(example("valve-closure"))
    gentler = solve(edit(result.case, "gate.opening.duration", "4 s"))
    mixed = replace(result, construction=gentler.construction)
    assert " at B, " in extreme(mixed, Scales(result.case, Axes()), "max")
