"""The parts of the main window, in their tabs, before they are arranged or given menus."""

from pathlib import Path

from PySide6.QtWidgets import QMainWindow, QTabWidget, QWidget

from ...solver import Case
from ..document.document import Document
from ..document.files import Files
from ..document.recovery import Recovery
from ..document.workspace import Workspace
from ..inspector.builder import Builder
from ..inspector.limits_panel import LimitsPanel
from ..inspector.panel import Inspector
from ..inspector.scenario_maker import ScenarioMaker
from ..panels.checks.panel import ChecksPanel
from ..panels.devices import DevicesPanel
from ..panels.formulas import FormulasPanel
from ..panels.history import HistoryPanel
from ..panels.playback import Player
from ..panels.points import PointsPanel
from ..panels.profile import ProfilePanel
from ..panels.scenarios import ScenariosPanel, ScenarioStrip
from ..panels.schematic import SchematicPanel
from ..panels.sections import SectionsPanel
from ..panels.sizing import SizingPanel
from ..panels.stability import StabilityPanel
from ..panels.stability_map import StabilityMapPanel
from ..panels.status import StatusLine
from ..panels.stroking import StrokingPanel
from ..panels.timeline import Timeline
from ..panels.verdict import VerdictPanel
from ..panels.worst import WorstPanel
from ..plane.panel import PlanePanel
from ..widgets.layouts import tabbed
from ..widgets.settings import Settings
from .axes_bar import AxesBar
from .fitting import TraceFit
from .manual import Manual
from .outputs import Outputs
from .paste_and_drop import Importer
from .theme import Theme


class Parts(QMainWindow):
    def __init__(self, case: Case, path: Path | None) -> None:
        super().__init__()
        self.settings = Settings()
        self.document = Document(case, path)
        self.workspace = space = Workspace(self.document)
        space.change_view(axes=self.settings.axes)
        self.theme = Theme(space, self.settings)
        self.files = Files(self, self.document, self.settings)
        self.recovery = Recovery(self.document)
        self.builder = Builder(self, space)
        self.scenario_maker = ScenarioMaker(self, space)
        self.player = Player(space)

        self.manual = Manual(self)
        link = self.manual.link
        self.inspector = link(Inspector(space, self.builder), "case-file.md#tables")
        self.criteria = link(LimitsPanel(space), "verdict.md")
        self.points = link(PointsPanel(space), "window.md#following-the-construction")
        self.schematic = link(SchematicPanel(space, self.builder), "window.md#the-schematic")
        self.plane = link(PlanePanel(space), "window.md#the-épure")
        self.history = link(HistoryPanel(space, self.plane.canvas), "window.md#the-history")
        self.sections = link(SectionsPanel(space), "window.md#the-schematic")
        self.profile = link(ProfilePanel(space, self.builder), "window.md#the-profile")
        self.devices = link(DevicesPanel(space), "protection.md")
        self.stability = link(StabilityPanel(space), "stability.md")
        self.stability_map = link(StabilityMapPanel(space), "stability.md#the-map")
        self.formulas = link(FormulasPanel(space), "formulas.md")
        self.worst = link(WorstPanel(space), "sizing.md#the-worst-manoeuvre")
        self.sizing = link(SizingPanel(space), "sizing.md")
        self.stroking = link(StrokingPanel(space), "sizing.md#valve-stroking")
        self.scenarios = link(ScenariosPanel(space, self.scenario_maker), "scenarios.md")
        self.checks = link(ChecksPanel(space), "window.md#the-checks")
        self.scenario_strip = link(ScenarioStrip(space), "scenarios.md")
        self.timeline = link(Timeline(space), "window.md#the-timeline")
        self.notices = link(VerdictPanel(space, lambda: self.plane.hint), "verdict.md#findings")
        self.status = StatusLine(space)
        self.importer = Importer(self, self.files, self.plane)
        self.outputs = Outputs(self, self.files, self.plane, self.status)
        self.fit = TraceFit(self, space, self.status)
        self.axes = AxesBar(space)

        self.side_tabs = tabbed(Inspector=self.inspector, Points=self.points)
        self.tabs = tabbed(
            History=self.history,
            Profile=self.profile,
            Devices=self.devices,
            Stability=self.stability,
            Formulas=self.formulas,
            Stroke=self.stroking,
        )
        self.left_tabs = tabbed(
            Épure=self.plane,
            Sections=self.sections,
            Map=self.stability_map,
            Worst=self.worst,
            Sizing=self.sizing,
            Scenarios=self.scenarios,
            Checks=self.checks,
        )
        self.left_tabs.setMinimumHeight(260)  # the sizing's form may be squeezed on a small screen
        for tabs in (self.side_tabs, self.tabs, self.left_tabs):
            self.manual.follow(tabs)

    def tabs_of(self, panel: QWidget) -> QTabWidget:
        return self.tabs if self.tabs.indexOf(panel) >= 0 else self.left_tabs

    @property
    def is_profile_large(self) -> bool:
        return self.tabs_of(self.profile) is self.left_tabs

    def enlarge_profile(self, is_large: bool) -> None:
        """Move the profile's tab beside the épure's, or back beside the history's."""
        if is_large != self.is_profile_large:
            if self.tabs_of(self.profile).currentWidget() is self.profile:
                self.tabs_of(self.profile).setCurrentIndex(0)
            self.tabs_of(self.profile).removeTab(1)
            (self.left_tabs if is_large else self.tabs).insertTab(1, self.profile, "Profile")
        if is_large:
            self.left_tabs.setCurrentWidget(self.profile)
