"""A decimal comma, a server that is gone, and a logger that ran long before the event."""

import numpy as np
import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from bergeron.app.widgets.table_views import copy_rows
from bergeron.graphics.text.prose import Number


def test_a_table_is_copied_with_the_systems_decimal_mark(qtbot):
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        copy_rows([["v1.2", Number(-1.5), Number(2.5)]])
    finally:
        QLocale.setDefault(usual)
    assert QGuiApplication.clipboard().text() == "v1.2\t-1,5\t2,5\n"


def test_an_unreachable_recent_folder_is_passed_over(user, tmp_path):
    user.window.settings.remember("recent", [f"/{'x' * 5000}/a.toml", str(tmp_path / "b.toml")])
    assert user.window.files.folder == tmp_path


def test_a_trace_is_brought_to_the_event_and_lined_up_by_dragging(start, tmp_path):
    user = start("valve-closure")
    rows = (f"{t:g},{np.interp(t, (600, 603, 606), (150, 250, 150)):g}" for t in range(700))
    (tmp_path / "log.csv").write_text("\n".join(("t (s),H (m)", *rows)))
    with user.answering(tmp_path / "log.csv", lambda d: d.accept(), lambda d: d.accept()):
        user.menu("Analyse", "Overlay a measured trace")
    user.wait()
    assert user.space.case.presentation.traces[0].shift == -600
    user.drag((3, 250), (2, 250), canvas=user.window.history.canvas)
    assert user.space.case.presentation.traces[0].shift == pytest.approx(-601, abs=0.1)
    user.menu("Edit", "Undo")
    assert user.space.case.presentation.traces[0].shift == -600
