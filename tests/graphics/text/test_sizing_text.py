from dataclasses import replace

from lines import job

from bergeron.graphics.text.sizing import sizing_text
from bergeron.graphics.view.scales import Scales
from bergeron.solver import edit, solve
from bergeron.solver.case.parameters import parameter
from bergeron.solver.studies.search_range import SearchRange
from bergeron.solver.studies.sizing import Sizing
from bergeron.solver.studies.sizing_bounds import Bounds
from bergeron.solver.studies.sizing_trials import judged


def test_a_trial_that_fails_only_by_overspeed_names_that_criterion():
    case = edit(job("passes/turbine-runs-away"), "limits.max_pressure", "100 bar")
    bounds, scales = Bounds.of(case), Scales.of_case(case)
    trial = replace(judged(solve(case), bounds), value=7100)
    assert (trial.passes, max(trial.excesses) <= 0, trial.fault) == (False, True, None)
    sizing = Sizing(SearchRange.of(parameter(case, "unit.inertia")), bounds, [trial])
    (table,) = (block for block in sizing_text(sizing, scales) if isinstance(block, list))
    assert table[1][-1] == scales.say(trial.other.title) != ""
