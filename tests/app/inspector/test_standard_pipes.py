"""Picking a standard pipe, and changing a pipe's material in every way that the window offers."""

import pytest
from driver import LEFT, PLAIN, Key
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from bergeron import resources
from bergeron.app.editing.pipe_table import COLUMNS

OWN = """\
roughness = "0.01 mm"
modulus = "1.4 GPa"
creep = "typical"
rating = "9 bar"
surge_rating = "13 bar"
collapse_rating = "0.9 bar"
"""
LAYOUT = {"name", "from", "to", "profile"}
IRON = {"material": "ductile_iron", "diameter": "255 mm", "wall": "5.5 mm", "rating": "40 bar"}
KEYS = [column.key for column in COLUMNS]


@pytest.fixture
def main(start, tmp_path):
    """Opens the rising main, with more keys for its pipe or more tables, and a brief run."""

    def opened(keys="", tables=""):
        text = resources.examples()["rising-main"].read_text(encoding="utf-8")
        text = text.replace("sdr = 17\n", f"sdr = 17\n{keys}")
        path = tmp_path / "main.toml"
        path.write_text(f"{text}\n[run]\nduration = 1\n{tables}", encoding="utf-8")
        user = start(path)
        user.click_schematic("pipe", "main")
        return user

    return opened


def pick(user, name, title):
    """Open one of the form's lists, and click an entry."""
    combo = user.field(name)
    QTest.mouseClick(combo, LEFT)
    view = combo.view()
    view.scrollTo(index := combo.model().index(combo.findText(title), 0))
    assert index.isValid(), f"{title} is not on offer"
    place = view.visualRect(index).center()
    for position in (place + QPoint(20, 0), place):  # a list ignores a pointer that has not moved
        QTest.mouseMove(view.viewport(), position)
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, place)
    user.focus_window()


def written(user):
    return {k: v for k, v in user.document.draft.get(("pipe", 0)).items() if k not in LAYOUT}


def shown(user):
    return user.field("size").currentText(), user.field("class").currentText()


def enter_cell(user, key):
    user.open_page("Table of pipes")
    table = user.window.sections.table
    table.scrollTo(index := table.model().index(0, KEYS.index(key)))
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(index).center())
    table.setFocus()
    return table


def paste_cells(user, key, text):
    enter_cell(user, key)
    QGuiApplication.clipboard().setText(text)
    user.press("Ctrl+V")


def test_material_size_and_class_are_each_one_edit_of_ordinary_keys(main):
    user = main()
    assert shown(user) == ("250 mm", "PN 10, SDR 17")
    pick(user, "material", "ductile iron")
    assert (written(user), shown(user)) == (IRON, ("DN 250", "C40"))
    pick(user, "size", "DN 400")
    pick(user, "class", "C30")
    assert written(user) == IRON | {"diameter": "406 mm", "wall": "6.5 mm", "rating": "30 bar"}
    assert "40 bar" in user.remarks
    assert user.field("outer_diameter").placeholderText() == "429 mm"
    assert user.document.history.count() == 3
    for _ in range(3):
        user.press("Ctrl+Z")
    assert written(user) == {"material": "pe100", "outer_diameter": "250 mm", "sdr": 17}


def test_nothing_of_the_former_material_stays_and_each_value_is_named(main):
    user = main(OWN)
    before = written(user)
    pick(user, "material", "steel")
    assert written(user) == {"material": "steel", "outer_diameter": "273.1 mm", "wall": "9.271 mm"}
    assert user.space.case.pipes[0].rating is None
    assert all(str(value) in user.remarks for key, value in before.items() if key != "material")


def test_trying_materials_in_turn_starts_from_the_first_pipe_and_comes_back_to_it(main):
    user = main('roughness = "0.01 mm"\n')
    before = written(user)
    for material in ("ductile iron", "concrete", "PVC"):
        pick(user, "material", material)
    assert shown(user) == ("250 mm", "PN 10, SDR 26")
    pick(user, "material", "PE100")
    assert written(user) == before


def test_a_material_without_a_series_asks_for_its_wall(main):
    user = main(OWN)
    pick(user, "material", "concrete")
    assert written(user) == {"material": "concrete", "diameter": "220.6 mm"}
    assert user.field("wall").property("invalid")
    assert user.field("wall").placeholderText() == "mm"
    user.type("wall", "40")
    assert user.result.case.pipes[0].wall == 0.04
    assert not user.field("size").isEnabled()


def test_a_typed_size_takes_the_rating_of_its_class_or_none(main):
    user = main()
    pick(user, "material", "PVC")
    pick(user, "size", "8 in C900")
    assert (written(user)["sdr"], written(user)["rating"]) == (25, "11.38 bar")
    user.type("sdr", "18")
    assert (shown(user)[1], written(user)["rating"]) == ("235 psi, DR 18", "16.2 bar")
    user.type("sdr", "30")
    assert shown(user) == ("8 in C900", "")
    assert "rating" not in written(user)


def test_the_users_own_rating_is_never_kept_nor_raised_in_silence(main):
    user = main('rating = "9 bar"\n')
    user.type("sdr", "26")
    user.follow("Remove it")
    assert "rating" not in written(user)
    user.type("rating", "5 bar")
    pick(user, "class", "PN 16, SDR 11")
    assert "rating" not in written(user)
    user.follow("Keep 5 bar")
    assert (written(user)["sdr"], written(user)["rating"]) == (11, "5 bar")


def test_a_pipe_without_a_material_loses_its_wave_speed_to_the_one_that_is_picked(start):
    user = start("valve-closure")
    bore = user.space.case.pipes[0].diameter
    user.click_schematic("pipe", "main")
    pick(user, "material", "PE100")
    pipe = user.space.case.pipes[0]
    assert pipe.wave_speed < 400
    assert bore * 0.98 <= pipe.diameter < bore * 1.15


def test_a_scenario_gets_its_own_pipe_and_is_named_when_the_base_changes(main):
    user = main('roughness = "0.01 mm"\n', '[[scenario]]\nname = "Iron"\n')
    base = written(user)
    user.document.switch_to("Iron")
    pick(user, "material", "ductile iron")
    assert written(user) == IRON
    user.document.switch_to("base")
    assert written(user) == base
    user.type("roughness", "0.02")
    assert not user.space.edit_remarks  # the scenario has taken that key out
    user.type("wave_speed", "300")
    assert '"Iron"' in user.space.edit_remarks[-1].text


def test_a_range_of_the_former_material_goes_or_does_not_apply(main):
    ranges = {"main.wave_speed": [230, 300], "pump.suction_head": [1, 3]}
    table = ", ".join(f'"{key}" = {ends}' for key, ends in ranges.items())
    user = main(tables=f'[uncertainty]\nrange = {{ {table} }}\n[[scenario]]\nname = "Iron"\n')
    for scenario in ("Iron", "base"):
        assert user.document.whole.uncertainty.values.keys() == ranges.keys()
        user.document.switch_to(scenario)
        pick(user, "material", "ductile iron")
        assert user.space.case.uncertainty.values.keys() == {"pump.suction_head"}
        assert "wave speed" in user.remarks
    pick(user, "material", "PE100")
    assert user.document.whole.draft.get(("uncertainty", "range")) == ranges


def test_the_table_of_sections_changes_the_material_as_the_form_does(main):
    user = main(OWN)
    table = enter_cell(user, "material")
    QTest.keyClick(table, Key.Key_F2)
    user.type(QApplication.focusWidget(), "ductile iron")
    QApplication.processEvents()
    assert written(user) == IRON | {"material": "ductile iron"}
    assert table.model().index(0, len(KEYS)).data() == "DN 250, C40"


def test_a_pasted_material_takes_the_pasted_wall_or_a_standard_one_but_not_the_old(main):
    user = main(OWN)
    paste_cells(user, "diameter", "300\t6\tsteel\n")
    assert written(user) == {"material": "steel", "diameter": "300 mm", "wall": "6 mm"}
    paste_cells(user, "material", "pvc\n")
    assert written(user) == {"material": "pvc", "outer_diameter": "355 mm", "sdr": 17}
    with user.answering(QMessageBox.StandardButton.Ok):
        paste_cells(user, "name", "Length (m)\tOD (mm)\tMaterial\n900\t273\tsteel\n")
    assert written(user)["material"] == "pvc"


def test_a_rare_key_shows_when_it_is_given_or_asked_for(main):
    user = main('modulus = "1.1 GPa"\n')

    def is_shown(name):
        QApplication.processEvents()
        return any(each.isVisible() for each in user.window.inspector.findChildren(QWidget, name))

    assert (is_shown("modulus"), is_shown("anchoring")) == (True, False)
    QTest.mouseClick(user.field("Hydraulics.more"), LEFT)
    assert is_shown("anchoring")


def test_the_surge_rating_of_the_code_shows_in_grey(main):
    """AWWA C906 allows PE twice its rating in an occasional surge."""
    user = main()
    pick(user, "code", "AWWA")
    assert user.field("surge_rating").placeholderText() == "20 bar"
