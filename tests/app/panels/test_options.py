"""The page that finds the protection."""

from driver import LEFT, PLAIN
from lines import line, pipe, reservoir, valve
from PySide6.QtTest import QTest

from bergeron.solver import edit, save
from bergeron.solver.protection import find_protection, remedies


def test_one_button_finds_the_options_and_one_adopts_them_in_turn(start, monkeypatch, tmp_path):
    kinds = "slower_closure", "relief_valve"
    monkeypatch.setattr(find_protection, "ALONE", [r for r in remedies.ALONE if r.kind in kinds])
    monkeypatch.setattr(find_protection, "PAIRS", ())
    gate = valve(opening=[[0, 1], [1, 0]], name="gate")
    case = line(pipe(friction_factor=0.02), reservoir(), gate, duration=20)
    save(edit(case, "limits.max_pressure", 130), tmp_path / "main.toml")
    user = start(tmp_path / "main.toml")
    panel, document = user.window.options, user.window.document
    user.menu("Analyse", "Find the protection")
    user.wait_for(panel)
    assert tuple(option.kind for option in panel.protection.options) == kinds
    assert panel.canvas.figure

    QTest.mouseClick(panel.adopt_button, LEFT)
    user.wait_for(panel)
    assert user.device("gate").opening.times[-1] > 2
    assert not panel.adopt_button.isEnabled()
    second = panel.table.visualRect(panel.table.model().index(1, 0)).center()
    QTest.mouseClick(panel.table.viewport(), LEFT, PLAIN, second)
    QTest.mouseClick(panel.adopt_button, LEFT)
    assert user.device("gate").opening.times[-1] == 1
    assert user.device("relief valve").set_head > 100
    assert {own.remedy for own in document.whole.scenarios} == {"none", *kinds}

    document.history.undo()
    document.history.undo()
    assert not document.whole.scenarios
    document.edit("Lengthen", edit(document.whole, "AB.length", 2000).draft)
    user.wait_for(panel)
    assert panel.protection is None
    assert panel.find_button.isEnabled()
    assert not panel.adopt_button.isEnabled()
