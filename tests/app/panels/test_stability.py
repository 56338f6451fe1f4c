import numpy as np
import pytest
from driver import LEFT, texts
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from bergeron.graphics.drawing.figure import Dots, Label, Line


def shaded_flows(user):
    bands = [
        m.points
        for m in user.plane.figure.marks
        if isinstance(m, Line) and m.pen.colour == "danger"
    ]
    return [user.space.scales.across.si(band[[0, -1], 0]).tolist() for band in bands]


def test_points_and_limits_are_marked_on_the_curve(start):
    user = start("humped-pump")
    user.menu("View", "Axes", "Flow across")
    assert {"limit 35.14 L/s", "marginal: shrinks 0.59 % each 2 s"} <= set(texts(user.plane))
    assert any(text.startswith("grows ") for text in texts(user.plane))
    assert user.plane.figure.legend[0][0] == "unstable as the static head rises"
    diagram = {m.text for m in user.space.scene.stability_diagram().marks if isinstance(m, Label)}
    assert {"Schnyder's limit 27.08 L/s", "summit 50 L/s"} <= diagram
    assert shaded_flows(user) == [pytest.approx([0, 0.03514], abs=1e-5)]
    assert user.window.status.stability.text() == "marginal"


def test_the_shading_follows_a_drag(user):
    assert not shaded_flows(user)
    user.drag(user.state(0.02, 65), user.state(0.02, 75), release=False)
    user.wait()
    rise = (user.device("pump").curve.points[2][1] - 64) / 0.02
    # Throttled, the nozzle has the slope 2H/Q. At the limit a round trip leaves a wave as it was.
    ((_, limit),) = shaded_flows(user)
    impedance, nozzle = 2076.6, 2 * (66 + rise * limit) / limit
    reflected = (
        (impedance + rise) / (impedance - rise) * (nozzle - impedance) / (nozzle + impedance)
    )
    assert reflected * np.exp(-2 * 1692.2 * limit / impedance) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("flow", "head", "spirals_out"), [(0.01794, 52.94, True), (0.03622, 54.62, False)]
)
def test_clicking_an_operating_point_spirals_from_it(start, flow, head, spirals_out):
    user = start("humped-pump")
    width = np.ptp(user.plane.limits[0])
    user.click(user.state(flow, head))
    run = user.result.construction
    assert user.result.steady.flow == pytest.approx(flow, abs=1e-5)
    early, late = (np.ptp(part) for part in np.array_split(run.flows[0, 0], 10)[::9])
    assert (late > early) == spirals_out
    assert spirals_out or np.ptp(user.plane.limits[0]) < width / 20


def test_the_panel_gives_the_limit_cycle_and_the_critical_deflection(start, qtbot):
    user = start("flexible-valve")
    assert "if rigid" in texts(user.plane)
    user.open_page("Operating points and modes")
    qtbot.waitUntil(
        lambda: "limit cycle" in user.window.stability.text.toPlainText(), timeout=30_000
    )
    assert "critical deflection is 0.3333" in user.window.stability.text.toPlainText()
    assert user.space.scene.stability.fate.loop.device == "seal"


def test_picking_a_mode_draws_its_shape_and_a_box_draws_other_speeds(start):
    user = start("humped-pump")
    user.open_workspace("Stability")
    user.window.stability_map.study.cancel()
    panel = user.window.mode_shapes
    row = panel.table.visualRect(panel.table.model().index(2, 1)).center()
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=row)
    nodes = (m for m in panel.canvas.figure.marks if isinstance(m, Dots) and not m.filled)
    assert next(nodes).points[:, 0] == pytest.approx([0, 333, 667, 1000], abs=15)
    assert user.space.view.written()["mode"] == 3
    user.wait_for(user.window.stability)
    assert "80 %" not in texts(user.plane)
    QTest.mouseClick(user.window.stability.speeds, LEFT, pos=QPoint(8, 8))
    assert "80 %" in texts(user.plane)


def test_clicking_the_map_loads_that_place_and_the_survey_can_be_cancelled(start, qtbot):
    user = start("flexible-valve")
    user.open_page("Stability map")
    panel = user.window.stability_map
    qtbot.waitUntil(panel.progress.isVisible, timeout=30_000)
    qtbot.waitUntil(lambda: panel.chart is not None and panel.progress.isVisible(), timeout=30_000)
    QTest.mouseClick(panel.progress.cancel, LEFT)
    assert not panel.study.is_busy
    chart = panel.chart
    user.click((0.1, 110), panel.canvas)
    user.wait()
    assert (user.device("seal").deflection, user.device("lake").head.first) == pytest.approx(
        (0.1, 110), rel=0.03
    )
    assert user.window.status.stability.text() == "stable"
    assert panel.chart is chart
