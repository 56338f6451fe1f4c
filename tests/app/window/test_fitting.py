"""Fitting the case to a measured trace, in the background."""

import numpy as np
import pytest
from lines import example
from PySide6.QtWidgets import QMessageBox

from bergeron.solver import edit, save, solve
from bergeron.solver.case.validation import validate


@pytest.fixture
def user(start, tmp_path):
    """The trace is the MOC's own history at 1100 m/s, and the case says 1200 m/s."""
    case = edit(example("valve-closure"), "run.duration", "5 s")
    run = solve(edit(case, "main.wave_speed", 1100), "moc").moc
    times = np.linspace(0, 5, 101)
    points = np.column_stack((times, np.interp(times, run.times, run.head("B")))).tolist()
    trace = {"name": "gauge", "at": "B", "history": {"time": "s", "head": "m", "points": points}}
    save(validate(case.draft.append("trace", trace)), tmp_path / "measured.toml")
    return start(tmp_path / "measured.toml")


def test_the_fitted_values_are_offered_and_applied_in_one_edit(user, qtbot):
    with user.answering(QMessageBox.StandardButton.Yes):
        user.menu("Analyse", "Fit the case to it")
        qtbot.waitUntil(user.document.history.canUndo, timeout=120_000)
    assert user.space.case.pipes[0].wave_speed == pytest.approx(1100, rel=0.01)
    assert user.document.history.count() == 1


def test_an_edit_stops_the_fit(user):
    user.window.fit.start()
    assert user.window.fit.is_busy
    user.document.edit("Lengthen", edit(user.space.case, "main.length", "700 m").draft)
    assert not user.window.fit.is_busy
