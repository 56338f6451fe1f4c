from lines import line, pipe, reservoir, valve

from bergeron.graphics.text import criteria
from bergeron.graphics.view.scales import Scales
from bergeron.solver.case.validation import validate
from bergeron.solver.studies.design_check import solve_scenarios


def test_the_table_names_the_worst_pipe_and_scenario_and_the_remarks_every_rating():
    pipes = pipe(rating="30 bar"), pipe("B", "C", rating="40 bar")
    case = line(*pipes, reservoir(), valve("C"), duration=2)
    weak = [{"name": "Weak", "set": {"BC.rating": "5 bar"}}]
    case = validate(case.draft.set(("scenario",), weak))
    design, scales = solve_scenarios(case).design, Scales.of_case(case)
    _, status, _, limit, _, where, scenario, *_ = criteria.of_design(design, scales).rows[1]
    assert (status, str(limit), where, scenario) == ("NOT MET", "5 bar", 'B in "BC"', "Weak")
    assert "5 bar in BC; 30 bar in AB" in " ".join(criteria.remarks(design, scales))
