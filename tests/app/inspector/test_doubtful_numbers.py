import numpy as np
import pytest
from driver import texts
from lines import job

from bergeron.solver import save


def test_a_bare_number_far_from_the_one_on_show_is_questioned_until_the_next_edit(start):
    user = start("valve-closure")
    user.click_schematic("pipe", "main")
    user.type("length", "1.2 km")
    user.type("length", "60")
    user.wait()
    notices = user.window.notices.text
    assert notices.toPlainText().count("Check length: 60 was taken as 60 km, where it was 1.2 km")
    user.type("length", "60 m")
    user.wait()
    assert "Check length" not in notices.toPlainText()


def test_in_pressure_mode_each_history_shows_its_own_pressure(start, tmp_path):
    save(job("design/sewer-vessel"), path := tmp_path / "main.toml")
    user = start(path)
    user.menu("View", "Axes", "Pressure up")
    result, canvas = user.result, user.window.history.canvas
    run, case = result.construction, result.case
    own = [
        (run.heads[node] - case.nodes[node].elevation) * case.weight / 1e5
        for node in user.space.chain.nodes
    ]
    starts = {
        round(m.points[0, 1], 6) for m in canvas.figure.marks if getattr(m, "is_history", False)
    }
    assert starts == {round(pressures[0], 6) for pressures in own}
    assert canvas.figure.y.title == "Pressure (bar)"
    lowest = next(text for text in texts(canvas) if text.startswith("min"))
    assert float(lowest.split()[1]) == pytest.approx(np.min(own), abs=0.01)
