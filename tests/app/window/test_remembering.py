"""Nothing is lost, and the window comes back as it was left."""

import os
import subprocess
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

from bergeron.graphics.drawing.palette import DARK, LIGHT

CRASH = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from bergeron import resources
from bergeron.app.document.document import Document
from bergeron.app.document.recovery import Recovery
from bergeron.solver import load
application = QApplication([])
document = Document(load(resources.examples()["valve-closure"]))
recovery = Recovery(document)
document.edit("Edit", document.draft.set(("pipe", 0, "length"), "777 m"))
document.edit("Edit", document.draft.set(("pipe", 0, "diameter"), "5oo mm"))
watch = QTimer(interval=20, timeout=lambda: recovery.file.exists() and os._exit(9))
watch.start()
application.exec()
"""


def test_work_is_recovered_after_a_crash_with_its_bad_edit(user):
    assert subprocess.run([sys.executable, "-c", CRASH], env=os.environ, timeout=60).returncode == 9
    with user.answering(QMessageBox.StandardButton.Yes):
        user.window.recovery.offer(user.window)
    assert user.space.case.pipes[0].length == 777
    assert user.document.draft.get(("pipe", 0, "diameter")) == "5oo mm"
    assert user.window.isWindowModified()


def test_the_work_of_a_window_that_is_still_open_is_not_offered(start, qtbot):
    first, second = start(), start("valve-closure")
    first.focus_window()
    first.type("suction_head", "3")
    qtbot.waitUntil(first.window.recovery.file.exists)
    second.window.recovery.offer(second.window)
    assert second.space.case.title.startswith("Valve")
    assert first.window.recovery.file.exists()


def test_units_layout_theme_and_recent_files_are_remembered(start, tmp_path):
    user = start()
    user.set_units("US")
    user.menu("View", "Dark theme")
    user.window.bench.sides.setSizes([400, 900])
    width = user.window.inspector.width()
    with user.answering(tmp_path / "kept.toml"):
        user.press("Ctrl+S")
    user.window.close()

    again = start("valve-closure")
    assert again.plane.figure.y.title == "Head (ft)"
    assert again.plane.colours is DARK
    assert abs(again.window.inspector.width() - width) < 5
    again.menu("File", "Open recent", str(tmp_path / "kept.toml"))
    assert again.document.path == tmp_path / "kept.toml"


def test_a_change_of_theme_reaches_the_pages_behind_the_tabs(user):
    user.menu("View", "Dark theme")
    shades = {
        part.palette().window().color().name() for part in (user.window, user.window.inspector)
    }
    user.menu("View", "System theme")
    assert len(shades) == 1


def test_the_theme_follows_the_system(user):
    for scheme, colours in ((Qt.ColorScheme.Dark, DARK), (Qt.ColorScheme.Light, LIGHT)):
        QGuiApplication.styleHints().colorSchemeChanged.emit(scheme)
        assert user.plane.colours is colours


def test_the_window_fits_a_small_laptop(user):
    least = user.window.minimumSizeHint()
    assert least.width() <= 1200
    assert least.height() <= 600
