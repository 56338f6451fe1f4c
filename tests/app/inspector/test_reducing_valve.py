from lines import job

from bergeron.solver import edit, save


def test_a_valve_that_is_added_is_stable_and_an_empty_band_shows_its_default(start, tmp_path):
    case = job("passes/reducing-valve-hunts-afterwards")
    case = edit(edit(case, "prv.set_pressure", "6 bar"), "prv.band", "20 bar")
    save(case, path := tmp_path / "zone.toml")
    user = start(path)
    canvas = user.window.profile.canvas
    user.pick_from(user.right_click((6000, 50), canvas), "Add at 6000 m", "Pressure-reducing valve")
    added = user.device("reducing valve")
    assert added.band > 0.1 * added.set_pressure
    assert "unstable" not in [finding.code for finding in user.result.findings]
    user.type("band", "")
    shown = float(user.field("band").placeholderText().split()[0])
    assert abs(shown * 1e5 / case.weight / (0.1 * added.set_pressure) - 1) < 0.01
    assert user.result.findings[0].device == "reducing valve"


def test_the_status_line_does_not_call_stable_a_line_that_ends_hunting(start, tmp_path):
    save(job("passes/reducing-valve-hunts-afterwards"), path := tmp_path / "zone.toml")
    user = start(path)
    user.qtbot.waitUntil(lambda: user.window.status.stability.text() == "ends unstable")
    user.follow("Show")
    assert user.field("band")


def test_a_kv_that_is_typed_takes_the_place_of_the_rated_flow_and_head(start, tmp_path):
    case = edit(job("passes/reducing-valve-hunts-afterwards"), "prv.band", "20 bar")
    save(case, path := tmp_path / "zone.toml")
    user = start(path)
    user.click_schematic("device", "prv")
    user.type("kv", "400")
    assert (user.device("prv").kv, user.device("prv").rated_flow) == (400, None)
