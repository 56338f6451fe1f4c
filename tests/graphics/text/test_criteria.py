from dataclasses import replace

import pytest
from lines import IMPEDANCE, line, pipe, reservoir, solved, valve

from bergeron.app.cli.terminal import print_blocks
from bergeron.graphics.text import criteria
from bergeron.graphics.view.scales import Scales
from bergeron.solver import edit
from bergeron.solver.base import Message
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


def test_a_margin_is_in_the_value_s_own_unit_and_negative_beyond_the_limit():
    """An instant closure adds Joukowsky's 51.9 m, and then takes it off."""
    case = line(pipe(rating="140 m"), reservoir(), valve(opening=[[0, 1], [0.01, 0]]), duration=5)
    answer = solve_scenarios(edit(case, "limits.min_pressure", "10 m")).to_dict()
    margins = {each["name"]: each["margin"] for each in answer["criteria"]}
    assert margins["max_pressure"] == pytest.approx(40 - 0.1 * IMPEDANCE, abs=0.01)
    assert margins["min_pressure"] == pytest.approx(90 - 0.1 * IMPEDANCE, abs=0.01)
    assert margins["stability"] is None


def test_the_notes_give_each_source_corner_and_reason_and_the_table_fits_a_terminal(capsys):
    result = solved("valve-closure")
    scales, (found, *_) = Scales.of_case(result.case), result.criteria
    source, corner = (Message("place.at_node", node=name) for name in ("Source", "Corner"))
    found = replace(found, source=source, condition=corner)
    table = criteria.CriteriaTable([criteria.CriterionRow(found, "a long name " * 8, scales)])
    _, status, *_, scenario, cited = table.rows[1]
    notes = dict(note.split(" ", 1) for note in table.notes[0].text.splitlines())
    assert scales.say(found.omissions[0]) in notes[status.split()[-1]]
    assert "Corner" in notes[scenario.split()[-1]]
    assert "Source" in notes[cited]
    print_blocks(table.blocks)
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 100
