"""A pinned run stays what it was, in the file and on paper, and is never judged."""

import pytest
from lines import example

from bergeron.app import api
from bergeron.graphics.figures.epure import swept
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.report.contents import contents
from bergeron.graphics.report.parts import Illustration
from bergeron.graphics.view.choices import View
from bergeron.solver import CaseError, edit, loads
from bergeron.solver.base import silent
from bergeron.solver.case.file import file_content
from bergeron.solver.case.pinned import with_pinned
from bergeron.solver.case.validation import validate
from bergeron.solver.stability.analysis import analyse


def pinned(case):
    return validate(with_pinned(case.draft, case.draft))


@pytest.mark.parametrize("name", ["rising-main", "elastic-bar", "electric-line", "hydro-plant"])
def test_it_comes_back_from_the_file_whatever_is_edited(name):
    case = example(name)
    text = file_content(edit(pinned(case), "run.duration", "0.5 s")).decode()
    assert loads(text).pinned.physics == case.physics != loads(text).physics


def test_it_follows_a_new_name():
    case = edit(pinned(example("valve-closure")), "gate.name", "sluice")
    assert case.pinned.physics == case.physics


def test_a_bad_value_in_it_is_refused_at_its_table():
    draft = pinned(example("valve-closure")).draft.set(("pinned", "pipe", 0, "length"), "-1 m")
    with pytest.raises(CaseError) as refusal:
        validate(draft)
    assert refusal.value.place == ("pinned",)


def test_it_is_drawn_with_its_own_velocities():
    case = edit(pinned(example("valve-closure")), "main.diameter", "1000 mm")
    now, then = api.figure(case).results.values()
    scene = Scene.of(now, View()).beside("now", {"pinned": then})
    plane = scene.plane.for_scenario(then)
    assert swept(plane, scene.others[0].chain(plane))[:, 0].max() == pytest.approx(2.43, abs=0.01)
    assert list(api.figure(case, scenario="base").results) == ["base"]


def test_it_never_counts_in_the_verdict_and_has_its_own_figures_in_the_report():
    safe = edit(example("valve-closure"), "limits.max_pressure", "30 bar")
    unsafe = edit(safe, "gate.opening", [[0, 1], [0.1, 0]])
    for case, other, word in ((safe, unsafe, "pass"), (unsafe, safe, "fail")):
        study = api.check(validate(with_pinned(case.draft, other.draft)))
        assert (study.verdict, list(study.results)) == (word, ["base"])
    result = study.results["base"]
    parts = contents(study, Scene.of(result, View(), analyse(result)), silent)
    figures = [panel for part in parts if isinstance(part, Illustration) for panel in part.panels]
    is_beside = [any(text.startswith("pinned") for text, _ in own.legend) for own in figures]
    assert sum(is_beside) == 3
    assert not is_beside[0]
