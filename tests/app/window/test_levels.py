"""A survey moves the pipe, and no level that is the user's own."""

import pytest
from lines import example

from bergeron import resources
from bergeron.solver import edit, save


def survey(start, end, length=1850):
    return f"Chainage (m);Level (m)\n0;{start}\n{length / 2};{(start + end) / 2}\n{length};{end}\n"


def levels(user):
    outfall = user.device("outfall")
    level = outfall.held_level(user.space.case.site_of(outfall))
    return user.device("pump").suction_head, level.first


def test_the_levels_of_an_opened_file_stay_and_one_click_takes_them_along(start):
    user = start("rising-main")
    user.paste(survey(1500, 1526))
    assert levels(user) == (2, 27)
    assert 'the head of "outfall" stays at 27 m, 1499 m below its pipe' in user.remarks
    user.type("sdr", "11")
    assert "1499 m below its pipe" in user.remarks
    user.follow("Move them to 1502 m and 1527 m")
    assert levels(user) == (1502, 1527)
    assert "below its pipe" not in user.remarks
    user.press("Ctrl+Z")
    assert levels(user) == (2, 27)


def test_only_an_untouched_placeholder_follows_and_the_window_says_so(user):
    user.new("Rising main")  # its pipe rises from 0 m to 18 m, between levels of 1 m and 20 m
    user.type("suction_head", "1")
    user.paste(survey(-1, 26))
    assert levels(user) == (1, 28)
    assert 'follows the pipe: the crest of "outfall" from 20 m to 28 m' in user.remarks
    user.press("Ctrl+Z")
    assert levels(user) == (1, 20)
    for end in (40, 30):
        user.paste(survey(0, end))
    assert levels(user) == (1, 32)


def test_levels_that_are_typed_before_their_survey_draw_no_remark(user):
    user.new("Rising main")
    user.type("suction_head", "1502")
    user.click_schematic("device", "outfall")
    user.type("crest", "1527")
    user.paste(survey(1500, 1526))
    assert levels(user) == (1502, 1527)
    assert "pipe" not in " ".join(remark.text for remark in user.space.edit_remarks)


def test_an_example_from_the_menu_has_no_placeholders(user):
    user.window.files.open_copy(resources.examples()["rising-main"])
    user.paste(survey(0, 20))
    assert levels(user) == (2, 27)


def test_a_pressure_stays_as_typed_and_its_level_can_be_kept_instead(start, tmp_path):
    save(edit(example("rising-main"), "outfall.head", "0.5 bar"), tmp_path / "main.toml")
    user = start(tmp_path / "main.toml")
    head = 50_000 / (998.2 * 9.81)
    user.paste(survey(0, 22))
    assert levels(user)[1] == pytest.approx(22 + head, abs=0.01)
    assert "A pressure counts from the pipe" in user.remarks
    user.follow("Keep the level instead")
    assert levels(user)[1] == pytest.approx(26 + head, abs=0.01)


def test_dragging_an_end_of_the_pipe_leaves_a_level_and_tells_when_it_passes_it(start):
    user = start("rising-main")
    user.drag((1850, 26), (1850, 33), canvas=user.window.profile.canvas)
    assert user.space.case.elevations["B"] == pytest.approx(33, abs=0.5)
    assert levels(user) == (2, 27)
    assert 'the head of "outfall" stays at 27 m' in user.remarks


def test_dragging_an_end_takes_a_placeholder_along(user):
    user.new("Rising main")
    user.wait()
    user.drag((900, 18), (900, 16), (900, 14), (900, 12), canvas=user.window.profile.canvas)
    assert user.space.case.elevations["B"] == pytest.approx(12, abs=0.5)
    assert levels(user)[1] == pytest.approx(user.space.case.elevations["B"] + 2)


def test_the_top_of_a_tank_follows_as_a_placeholder_and_else_waits_to_be_moved(user):
    user.new("Penstock")  # the tunnel ends at 278 m, under a top of 312 m
    user.inspect("Pipe: tunnel")
    user.paste(survey(485, 478, 1500))
    assert (user.device("lake").head.first, user.device("shaft").top) == (500, 512)
    assert '"tunnel" and "penstock" move together' in user.remarks
    user.inspect("Surge tank: shaft")
    user.type("top", "515")
    user.inspect("Pipe: tunnel")
    user.paste(survey(685, 678, 1500))
    assert user.document.error
    assert 'the top of "shaft" stays at 515 m' in user.remarks
    user.follow("Move it to 715 m")
    assert (user.device("lake").head.first, user.device("shaft").top) == (700, 715)


def test_a_length_that_a_survey_replaces_is_told(start):
    user = start("valve-closure")
    user.inspect("Pipe: main")
    user.paste(survey(0, 0))
    assert 'it replaces the length of "main"' in user.remarks
