import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QMessageBox, QWidget
from said import part

from bergeron.app.importing import import_file, import_text
from bergeron.app.importing.dialog import WORDING
from bergeron.solver.readers import PUMP_CURVE, VALVE_CAPACITY

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


def answer(*replies):
    """Act on each coming dialog in turn. One that is left open is cancelled."""

    def act():
        dialog = QApplication.activeModalWidget()
        try:
            replies[0](dialog)
        finally:
            if dialog.isVisible():
                dialog.reject()
            answer(*replies[1:])

    if replies:
        QTimer.singleShot(0, act)


def choose(dialog, name, text):
    combo = dialog.findChild(QComboBox, name)
    row = combo.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert row >= 0, f"{text} is not on offer"
    QTest.mouseClick(combo, LEFT)
    for key in (Key.Key_Home, *[Key.Key_Down] * row, Key.Key_Return):
        QTest.keyClick(combo.view(), key)


def lit(dialog, row):
    model = dialog.cells.model()
    cells = (model.index(row, column) for column in range(model.columnCount()))
    return [cell.column() for cell in cells if cell.data(Qt.ItemDataRole.BackgroundRole)]


def test_ok_waits_until_every_question_is_answered(parent):
    def settle(dialog):
        for question, name, text in (
            ("table.which_column", "head column", "C"),
            ("table.which_mark", "decimal mark", "Comma"),
            ("table.no_unit", "flow unit", "m³/h"),
            ("table.no_unit", "head unit", "bar"),
        ):
            QTest.keyClick(dialog, Key.Key_Return)
            assert not dialog.ok.isEnabled()
            asked = next(q.text for q in dialog.reading.questions if q.text.id == question)
            assert dict(asked.arguments).get("role") == (None if "mark" in name else name[:4])
            assert WORDING.say(asked) in dialog.message.text()
            choose(dialog, name, text)
        choose(dialog, "order", "Sorted")
        assert (lit(dialog, 0), lit(dialog, 1)) == ([], [0, 2])
        assert dialog.canvas.figure.y.title == "pressure (bar)"
        QTest.mouseClick(dialog.ok, LEFT)

    answer(settle)
    curve = import_text(parent, [PUMP_CURVE], "Q\tH1\tH2\n0\t9\t5\n1.500\t8\t3\n700\t8\t4")
    assert curve.numbers.tolist() == [[0, 5], [700, 4], [1500, 3]]
    assert curve.units == ("m3/h", "bar")


def test_a_chosen_file_opens_and_its_second_table_can_be_taken(parent, tmp_path):
    path = tmp_path / "valve.csv"
    path.write_text("Stroke (%),Kv\n0,0\n100,40\n\nStroke (%),Kv\n0,0\n100,90\n")

    def name_file(dialog):
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Key.Key_Return)

    def correct(dialog):
        choose(dialog, "table", "2")
        choose(dialog, "coefficient unit", "gpm (Cv)")
        QTest.keyClick(dialog, Key.Key_Return)

    answer(name_file, correct)
    capacity = import_file(parent, [VALVE_CAPACITY])
    assert (capacity.names, capacity.numbers[1, 1]) == (("stroke", "Cv"), 90)


def test_a_bad_cell_shows_as_plain_text_on_a_small_screen(parent):
    def look(dialog):
        assert part(dialog.reading.fault, "table.not_a_number")["cell"] == "<b>x</b>"
        assert "<b>x</b>" in dialog.message.text()
        assert dialog.message.textFormat() == Qt.TextFormat.PlainText
        assert dialog.width() <= 1366
        assert dialog.height() <= 700
        QTest.keyClick(dialog, Key.Key_Escape)

    answer(look)
    text = f"Q {'long ' * 20}(gpm);H (m)\n0;5\n1;<b>x</b>\n2;3"
    assert import_text(parent, [PUMP_CURVE], text) is None


def test_a_missing_file_is_a_complaint(parent, tmp_path):
    assert import_file(parent, [PUMP_CURVE], tmp_path / "gone.csv") is None
    box = parent.findChild(QMessageBox)
    assert box.text().startswith("gone.csv: cannot be read")
    box.close()
