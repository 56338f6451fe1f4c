"""Four workspaces, one verdict, and plots that hold still."""

import math

import pytest
from PySide6.QtCore import QByteArray, QEvent, QObject
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLineEdit, QSplitter, QToolButton, QWidget

from bergeron import resources
from bergeron.app.document.panel import Panel
from bergeron.app.plane.surface import Surface
from bergeron.app.widgets.settings import Settings
from bergeron.app.window.tasks import TASKS
from bergeron.solver import load


class Resizes(QObject):
    def __init__(self, window):
        super().__init__()
        self.seen = []
        for plot in filter(Surface.isVisible, window.findChildren(Surface)):
            plot.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Resize:
            self.seen.append(type(watched.parent()))
        return False


def contrast(first, second):
    """The ratio of two colours' relative luminances, by WCAG 2."""

    def luminance(colour):
        parts = QColor(colour).getRgbF()[:3]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    dark, light = sorted(map(luminance, (first, second)))
    return (light + 0.05) / (dark + 0.05)


def test_the_epure_has_half_of_a_small_window_whatever_an_earlier_release_saved(start):
    old = QSplitter()
    for _ in range(2):
        old.addWidget(QWidget())
    old.setSizes([900, 100])
    for name in ("sides", "rows", "diagrams"):
        Settings().remember(f"layout/{name}", old.saveState())
    Settings().remember("layout/Sketch", QByteArray(b"damaged"))
    user = start()
    for width, height in ((1366, 768), (1358, 732)):  # the screen, and what a desktop leaves of it
        user.window.resize(width, height)
        user.wait()
        assert user.plane.width() * user.plane.height() >= width * height / 2
    assert user.window.history.isVisible()


def test_each_workspace_has_its_own_tools_and_hidden_pages_do_no_work(user, monkeypatch):
    def tools():
        buttons = user.window.toolbar.findChildren(QToolButton)
        return {button.objectName() for button in buttons if button.isVisible()}

    assert tools() & {"Freehand", "Write the report"} == {"Freehand"}
    user.press("Ctrl+4")
    user.wait()
    assert tools() & {"Freehand", "Write the report"} == {"Write the report"}
    assert not isinstance(QApplication.focusWidget(), QLineEdit)
    refreshed = []
    for panel in user.window.findChildren(Panel):
        if not (panel.isVisible() or panel is user.window.notices):
            monkeypatch.setattr(panel, "refresh", lambda own=panel: refreshed.append(own))
    user.type("suction_head", "3")
    user.wait()
    assert refreshed == []


def test_a_tool_that_does_not_apply_is_grey_when_its_workspace_opens(start):
    user = start("valve-closure")
    user.new("Rising main")
    assert not user.window.toolbar.findChild(
        QToolButton, "Set a head limit for closing"
    ).isEnabled()


def test_no_workspace_offers_a_page_twice(user):
    bench = user.window.bench
    for task in TASKS:
        titles = [page.title for pane in bench.panes_of(task) for page in pane.pages]
        assert len(titles) == len(set(titles))
        assert set(task.opens_with) <= set(titles)


def test_a_pane_names_the_pages_that_fit_and_always_the_one_on_show(user):
    user.open_workspace("Protect")
    pane = user.window.bench.panes["Protect.beside"]
    heading, (first, second, *_, last) = pane.heading, (page.title for page in pane.offered)

    def named():
        shown = {title: name for title, name in heading.names.items() if name.isVisible()}
        assert all(name.width() >= name.sizeHint().width() for name in shown.values())
        return list(shown), [title for title, name in shown.items() if name.isChecked()]

    assert named()[0][:2] == [first, second]
    assert last not in named()[0]
    for _ in range(2):  # from the menu, and then by its own name
        user.open_page(last)
        assert named()[1] == [last]
    user.window.resize(3000, 730)
    user.wait()
    assert len(named()[0]) == len(pane.offered)
    assert not heading.more.isVisible()


@pytest.mark.parametrize("workspace", ["Sketch", "Protect"])
def test_no_hint_remark_error_scenario_progress_or_verdict_resizes_a_plot(user, workspace):
    user.open_workspace(workspace)
    user.wait()
    resizes = Resizes(user.window)
    user.window.schematic.setFocus()
    for key in ("P", "V", "Ctrl+K", "Escape"):
        user.press(key)
        QApplication.processEvents()
        assert user.window.drawer.isVisible() == (key == "Ctrl+K")
    for typed in ("100", "no number", "2"):
        user.type("suction_head", typed)
        user.wait()
    user.menu("Edit", "New scenario", "A copy, to edit")
    user.wait()
    for worker in (user.space.live.worker, user.window.profile.study.worker):
        worker.progressed.emit("Solving", 0.5)
        QApplication.processEvents()
    assert resizes.seen == []


def test_the_verdict_loses_its_colour_at_the_first_move_of_a_drag(user):
    badge, colours = user.window.verdict.badge, user.space.colours
    assert colours["caution"] in badge.styleSheet()
    user.drag(user.state(0.060, 56), user.state(0.060, 58), release=False)
    assert colours["muted"] in badge.styleSheet()


def test_the_selected_part_shows_its_results(start):
    user = start("valve-closure")
    steady, case, strip = user.result.steady, user.space.case, user.window.results
    user.inspect("Pipe: main")
    pipe, scales = case.pipes[0], user.space.scales
    velocity = steady.flow / (math.pi * pipe.diameter**2 / 4)
    assert f"{velocity:.3g} m/s" in strip.steady.text()
    assert scales.flow.text(steady.flow, 4) in user.window.status.duty.text()
    head, spot = user.result.extremes.max_pressure
    assert f"max {head * case.weight / 1e5:.3g} bar, {spot.time:.3g} s" in strip.extremes.text()
    user.type("rating", "10 bar")
    user.wait()
    assert f" {10 - head * case.weight / 1e5:.3g} bar" in strip.margin.text()
    assert user.space.colours["danger"] in strip.margin.styleSheet()


def test_the_three_first_hints_stay_dismissed(start):
    user = start()
    assert user.window.notices.text.toPlainText().count("Got it") == 3
    user.follow("Got it")
    again = start()
    assert again.window.notices.text.toPlainText().count("Got it") == 2
    for _ in range(2):
        again.follow("Got it")
    assert not again.window.notices.isVisible()
    again.menu("Help", "First hints")
    assert again.window.notices.isVisible()


def test_the_first_hints_keep_off_a_real_scheme_unless_they_are_asked_for(start):
    user = start("rising-main")
    user.open_workspace("Sketch")
    assert not user.window.notices.isVisible()
    user.menu("Help", "First hints")
    assert user.window.notices.isVisible()


def test_a_bare_pipe_shows_nothing_of_the_last_case_and_squeezes_no_chart_of_the_next(user):
    window, case = user.window, user.space.case
    user.open_workspace("Stability")
    user.wait()
    assert window.mode_shapes.canvas.figure
    user.open_workspace("Protect")
    user.wait()
    height = window.devices.canvas.height()
    user.document.replace(load(resources.FOLDER / "starts" / "empty.toml"), None)
    user.wait()
    for canvas in (window.mode_shapes.canvas, window.profile.canvas, window.devices.canvas):
        assert not canvas.figure
        assert canvas.why_empty or not canvas.isVisible()
    user.document.replace(case, None)
    user.wait()
    assert window.devices.canvas.height() == height


def test_every_text_and_link_can_be_read_in_both_themes(user):
    user.menu("Help", "Manual")
    manual = user.window.manual.reader.text
    for theme in ("Dark", "Light"):
        user.window.theme.choose(theme)
        QApplication.processEvents()
        palette, colours = QApplication.palette(), user.space.colours
        link = manual.document().find("Sketch a boundary").charFormat().foreground().color()
        assert contrast(link, manual.palette().base().color()) >= 4.5
        for ground in (QPalette.ColorRole.Window, QPalette.ColorRole.Base):
            for role in ("ink", "muted", "accent", "danger", "good", "caution"):
                assert contrast(colours[role], palette.color(ground)) >= 4.5, (theme, role)
        for role in (own for own in colours if own.startswith("series")):
            assert contrast(colours[role], colours["paper"]) >= 3, (theme, role)
    user.window.theme.choose("System")
