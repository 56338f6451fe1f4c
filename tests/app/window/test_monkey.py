"""Random edits, drags, undos and saves leave the window working and lose nothing."""

import random
import re

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox

from bergeron import resources
from bergeron.solver import load

NONSENSE = ["", "-3", "0", "1e99", "nan", "3 kg", "<b>", "2 in", "55,5"]
KEYS = ["PgDown", "PgUp", "E", "Z", "Ctrl+0", "Ctrl+G", "D", "G", "Del"]
TABS = ["History", "Profile", "Devices", "Stability", "Formulas", "Points", "Sections", "Sizing"]


class Monkey:
    def __init__(self, user, path, chance):
        self.user, self.path, self.chance = user, path, chance

    def move(self):
        usual = [self.drag, self.drag, self.retype, self.undo_or_redo, self.key]
        self.chance.choice([*usual, *usual, self.save, self.look, self.user.wait])()
        if box := QApplication.activeModalWidget():
            assert isinstance(box, QMessageBox)
            box.reject()
            self.user.focus_window()

    def drag(self):
        panel = self.chance.choice([self.user.window.plane, self.user.window.timeline])
        if panel.isVisible() and (grips := panel.select_tool.handles.grips):
            point = np.array(self.chance.choice(grips).point)
            target = point * (self.chance.uniform(0.9, 1.1), self.chance.uniform(0.9, 1.1))
            self.user.drag(point, target, canvas=panel.canvas)

    def retype(self):
        inspector = self.user.window.inspector
        self.user.inspect(inspector.parts.itemText(self.chance.randrange(inspector.parts.count())))
        QApplication.processEvents()
        fields = [f for f in inspector.findChildren(QLineEdit) if f.isVisible() and f.isEnabled()]
        field = self.chance.choice(fields)
        digit = re.sub("[1-9]", self.chance.choice("12345"), field.text(), count=1)
        typed = digit if digit.isascii() and self.chance.random() < 0.7 else None
        self.user.type(field, typed or self.chance.choice(NONSENSE))
        while self.user.document.error and self.chance.random() < 0.8:
            self.press("Ctrl+Z")

    def undo_or_redo(self):
        self.press(self.chance.choice(["Ctrl+Z", "Ctrl+Shift+Z"]))

    def key(self):
        self.press(self.chance.choice(KEYS))

    def look(self):
        for tab in (self.chance.choice(TABS), "Épure", "Inspector"):
            self.user.open_tab(tab)

    def save(self):
        if not (self.user.document.error or QApplication.activeModalWidget()):
            self.press("Ctrl+S")
            assert load(self.path).draft.data == self.user.space.case.draft.data

    def press(self, keys):
        self.user.window.setFocus()
        self.user.press(keys)


@pytest.mark.parametrize(
    ("example", "moves"),
    [("pump-and-nozzle", 700), ("two-pipes", 300), ("air-vessel", 200), ("elastic-bar", 1000)],
)
def test_random_use_gives_finite_results_and_loses_no_edit(start, tmp_path, example, moves):
    path = tmp_path / "case.toml"
    path.write_bytes(resources.examples()[example].read_bytes())
    user = start(path)
    first, monkey, solved = user.space.case, Monkey(user, path, random.Random(1)), set()
    for _ in range(moves):
        monkey.move()
        if user.space.live.is_current:
            extremes = user.space.live.result.construction.extremes
            assert np.isfinite(extremes).all()
            solved.add(extremes.tobytes())
    assert len(solved) > 10
    while user.document.history.canUndo():
        monkey.press("Ctrl+Z")
    assert user.space.case == first
