import pytest
from lines import example, job

from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.results.result import at_rest
from bergeron.solver.studies.usual_scenarios import usual_scenarios


def with_the_usual(case):
    return validate(case.draft.set(("scenario",), usual_scenarios(case)))


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (lambda: job("design/trunk-vessel"), {"Without vessel", "Pump start", "Light rotor"}),
        (lambda: job("faults/parallel-pumps-closing-velocity"), {"One pump"}),
        (lambda: example("pump-and-nozzle"), {"Power failure", "Slow wave"}),
        (lambda: example("humped-pump"), {"Fast wave"}),
        (lambda: example("surge-tank"), {"Rough pipe"}),
    ],
)
def test_each_differs_from_the_base_and_has_a_steady_state(case, expected):
    whole = with_the_usual(case())
    assert expected <= {own.name for own in whole.scenarios}
    for own in whole.scenarios:
        assert at_rest(in_scenario(whole, own.name)).case.physics != whole.physics
    assert not usual_scenarios(whole)
