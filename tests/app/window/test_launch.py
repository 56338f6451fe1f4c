import os
import subprocess
import sys

FAULTY = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox
from bergeron import resources
from bergeron.app.window.launch import launch
from bergeron.solver import load

def fail():
    window = next(w for w in application.topLevelWidgets() if hasattr(w, "workspace"))
    document = window.workspace.document
    document.edit("Edit", document.draft.set(("pipe", 0, "length"), "777 m"))
    QTimer.singleShot(0, lambda: look(window, document))
    raise RuntimeError("a fault")

def look(window, document):
    box = window.findChild(QMessageBox)
    print(box.isVisible(), box.detailedText().splitlines()[-1], document.case.pipes[0].length)
    window.workspace.live.close()
    application.exit()

application = QApplication([])
QTimer.singleShot(0, fail)
launch(load(resources.examples()["valve-closure"]), None)
"""


def test_an_unexpected_error_shows_a_message_and_keeps_the_work(tmp_path):
    environment = os.environ | {"BERGERON_STATE": str(tmp_path)}
    command = [sys.executable, "-c", FAULTY]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=180)
    assert run.stdout == "True RuntimeError: a fault 777.0\n", run.stderr


def test_the_window_does_not_wait_for_the_compiler_to_load():
    code = "import sys, bergeron.app.window.launch; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
