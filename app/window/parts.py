"""The parts of the main window, in their tabs, before they are arranged or given menus."""

from pathlib import Path

from PySide6.QtWidgets import QMainWindow, QTabWidget, QWidget

from ...solver import Case
from ..document.document import Document
from ..document.files import Files
from ..document.panel import Panel
from ..document.recovery import Recovery
from ..document.workspace import Workspace
from ..inspector.builder import Builder
from ..inspector.limits_panel import LimitsPanel
from ..inspector.panel import Inspector
from ..inspector.scenario_maker import ScenarioMaker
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
from ..widgets.settings import Settings
from ..widgets.tabs import tabbed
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

        self.inspector = Inspector(space, self.builder)
        self.criteria = LimitsPanel(space)
        self.points = PointsPanel(space)
        self.schematic = SchematicPanel(space, self.builder)
        self.plane = PlanePanel(space)
        self.history = HistoryPanel(space, self.plane.canvas)
        self.sections = SectionsPanel(space)
        self.profile = ProfilePanel(space, self.builder)
        self.devices = DevicesPanel(space)
        self.stability = StabilityPanel(space)
        self.stability_map = StabilityMapPanel(space)
        self.formulas = FormulasPanel(space)
        self.worst = WorstPanel(space)
        self.sizing = SizingPanel(space)
        self.stroking = StrokingPanel(space)
        self.scenarios = ScenariosPanel(space, self.scenario_maker)
        self.scenario_strip = ScenarioStrip(space)
        self.timeline = Timeline(space)
        self.notices = VerdictPanel(space, lambda: self.plane.hint)
        self.status = StatusLine(space)
        self.importer = Importer(self, self.files, self.plane)
        self.outputs = Outputs(self, self.files, self.plane, self.status)
        self.fit = TraceFit(self, space, self.status)
        self.axes = AxesBar(space)

        self.side_tabs = tabbed({"Inspector": self.inspector, "Points": self.points})
        self.tabs = tabbed(
            {
                "History": self.history,
                "Profile": self.profile,
                "Devices": self.devices,
                "Stability": self.stability,
                "Formulas": self.formulas,
                "Stroke": self.stroking,
            }
        )
        self.left_tabs = tabbed(
            {
                "Épure": self.plane,
                "Sections": self.sections,
                "Map": self.stability_map,
                "Worst": self.worst,
                "Sizing": self.sizing,
                "Scenarios": self.scenarios,
            }
        )

        self.left_tabs.setMinimumHeight(260)  # the sizing's form may be squeezed on a small screen
        self.manual = Manual(self, self._pages())
        for tabs in (self.side_tabs, self.tabs, self.left_tabs):
            self.manual.follow(tabs)

    def _pages(self) -> dict[QWidget, str]:
        return {
            self.inspector: "case-file.md#tables",
            self.criteria: "verdict.md",
            self.notices: "verdict.md#findings",
            self.points: "window.md#following-the-construction",
            self.schematic: "window.md#the-schematic",
            self.sections: "window.md#the-schematic",
            self.plane: "window.md#the-épure",
            self.timeline: "window.md#the-timeline",
            self.history: "window.md#the-history",
            self.profile: "window.md#the-profile",
            self.devices: "protection.md",
            self.stability: "stability.md",
            self.stability_map: "stability.md#the-map",
            self.formulas: "formulas.md",
            self.worst: "sizing.md#the-worst-manoeuvre",
            self.sizing: "sizing.md",
            self.stroking: "sizing.md#valve-stroking",
            self.scenarios: "scenarios.md",
            self.scenario_strip: "scenarios.md",
        }

    @property
    def tabbed_panels(self) -> list[Panel]:
        pages = (
            tabs.widget(n) for tabs in (self.left_tabs, self.tabs) for n in range(tabs.count())
        )
        return [page for page in pages if isinstance(page, Panel)]

    def tabs_of(self, panel: QWidget) -> QTabWidget:
        return self.tabs if self.tabs.indexOf(panel) >= 0 else self.left_tabs

    @property
    def is_profile_large(self) -> bool:
        return self.tabs_of(self.profile) is self.left_tabs

    def enlarge_profile(self, is_large: bool) -> None:
        """Move the profile's tab beside the épure's, or back beside the history's."""
        if is_large != self.is_profile_large:
            self.tabs_of(self.profile).setCurrentIndex(0)
            self.tabs_of(self.profile).removeTab(1)
            (self.left_tabs if is_large else self.tabs).insertTab(1, self.profile, "Profile")
        if is_large:
            self.left_tabs.setCurrentWidget(self.profile)
