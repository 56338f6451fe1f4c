"""The dialog that makes the load cases, and the offers that follow an edit."""

from driver import LEFT
from lines import device, example
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from bergeron.app.inspector.load_cases import LoadCasesDialog


def make(user, **typed):
    def answer(dialog):
        for key, text in typed.items():
            field = dialog.fields.get(key, dialog.aged)
            field.selectAll()
            QTest.keyClicks(field, text)
        ok = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
        QTest.mouseClick(ok, LEFT)

    with user.answering(answer):
        user.menu("Edit", "New scenario", "The load cases")


def test_they_are_one_edit_and_follow_what_is_done_afterwards(start):
    user = start("rising-main")
    document = user.document
    make(user, low_level="0.8", aged="1.5")
    assert (document.history.count(), len(document.whole.scenarios)) == (1, 7)
    make(user, stop_time="1 min")
    answers = {"low_level": "0.8 m", "stop_time": "1 min", "aged_roughness": "1.5 mm"}
    assert (document.draft.get(("load_cases",)), len(document.whole.scenarios)) == (answers, 7)

    vessel = device("air_vessel", "A", gas_volume=3)
    document.edit("Add", document.draft.append("device", vessel))
    (offer,) = [remark for remark in user.space.edit_remarks if remark.draft]
    assert offer.draft.get(("scenario", 7, "without")) == [vessel["name"]]

    # The base's own level, typed into a load case, is a difference from that load case.
    document.switch_to(document.whole.scenarios[0].name)
    document.edit("Type", document.draft.set(("device", 0, "suction_head"), "2 m"))
    assert user.device("pump").suction_head == 2


def test_a_bad_answer_keeps_the_dialog_open_and_a_bare_one_is_in_the_units_on_show(qtbot):
    qtbot.addWidget(dialog := LoadCasesDialog(None, example("rising-main"), "US"))
    low = dialog.fields["low_level"]
    QTest.keyClicks(low, "abc")
    dialog.accept()
    assert (dialog.result(), low.selectedText(), dialog.case.scenarios) == (0, "abc", ())
    QTest.keyClicks(low, "5")
    dialog.accept()
    assert dialog.case.load_cases.low_level == 5 * 0.3048
