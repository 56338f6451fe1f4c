"""The parts of the main window, before they are arranged or given menus."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from ... import resources
from ...solver import Case
from ..document.document import Document
from ..document.files import Files
from ..document.recovery import Recovery
from ..document.workspace import Workspace
from ..inspector.builder import Builder
from ..inspector.limits_panel import LimitsPanel
from ..inspector.panel import Inspector
from ..inspector.scenario_maker import ScenarioMaker
from ..panels.checks.criteria import CriteriaPage
from ..panels.checks.pressures import PressuresPage
from ..panels.checks.ranges import RangesPage
from ..panels.checks.specification import SpecificationPage
from ..panels.checks.tornado import TornadoPage
from ..panels.devices import DevicesPanel
from ..panels.forces import ForcesPanel
from ..panels.formulas import FormulasPanel
from ..panels.history import HistoryPanel
from ..panels.mode_shapes import ModeShapesPanel
from ..panels.notices import FIRST_HINTS, NoticeCard
from ..panels.options import OptionsPanel
from ..panels.playback import Player
from ..panels.points import PointsPanel
from ..panels.profile import ProfilePanel
from ..panels.resonance import CampbellPanel, CrossingsPanel, ForcedHistoryPanel, ResponsePanel
from ..panels.scenarios import ScenariosPanel, ScenarioStrip
from ..panels.schematic import SchematicPanel
from ..panels.sections import SectionsPanel
from ..panels.selection_results import SelectionResults
from ..panels.sizing import SizingPanel
from ..panels.stability import StabilityPanel
from ..panels.stability_map import StabilityMapPanel
from ..panels.stroking import StrokingPanel
from ..panels.timeline import Timeline
from ..panels.verdict.bar import VerdictBar
from ..panels.verdict.drawer import VerdictDrawer
from ..panels.verdict.statements import VerdictStatements
from ..panels.worst import WorstPanel
from ..plane.panel import PlanePanel
from ..widgets.settings import Settings
from .fitting import TraceFit
from .manual import Manual
from .outputs import Outputs
from .paste_and_drop import Importer
from .theme import Theme
from .workbench import Fixtures, Workbench

_BARE_PIPE = resources.FOLDER / "starts" / "empty.toml"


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
        self.points = PointsPanel(space)
        self.plane = PlanePanel(space)
        self.history = HistoryPanel(space, self.plane.canvas)
        self.timeline = Timeline(space)
        self.sections = SectionsPanel(space)
        self.profile = ProfilePanel(space, self.builder)
        self.devices = DevicesPanel(space)
        self.mode_shapes = ModeShapesPanel(space)
        self.stability = StabilityPanel(space)
        self.stability_map = StabilityMapPanel(space)
        self.response = ResponsePanel(space, self.files)
        self.campbell = CampbellPanel(space)
        self.crossings = CrossingsPanel(space)
        self.forced_history = ForcedHistoryPanel(space)
        self.scenarios = ScenariosPanel(space, self.scenario_maker)
        self.options = OptionsPanel(space)
        self.sizing = SizingPanel(space)
        self.worst = WorstPanel(space)
        self.stroking = StrokingPanel(space)
        self.specification = SpecificationPage(space)
        self.forces = ForcesPanel(space)
        self.criteria_page = CriteriaPage(space)
        self.pressures = PressuresPage(space)
        self.ranges = RangesPage(space)
        self.tornado = TornadoPage(space)
        self.formulas = FormulasPanel(space)

        self.manual = Manual(self)
        link = self.manual.link
        self.schematic = link(SchematicPanel(space, self.builder), "window.md#the-schematic")
        self.scenario_strip = link(ScenarioStrip(space), "scenarios.md")
        self.criteria = link(LimitsPanel(space), "verdict.md")
        self.results = link(SelectionResults(space), "window.md#the-verdict")
        statements = VerdictStatements(space, lambda: self.bench.show_panel(self.ranges))
        bar = VerdictBar(space, statements, lambda: self.plane.hint)
        self.verdict, self.status = link(bar, "window.md#the-verdict"), bar.status
        fixtures = Fixtures(self.scenario_strip, self.criteria, self.results, self.schematic, bar)
        self.bench = Workbench(space, self.settings, fixtures)
        stage, bare_pipe = self.bench.stage, partial(self.files.open_copy, _BARE_PIPE)
        self.notices = NoticeCard(space, self.settings, stage, lambda: self.plane.hint, bare_pipe)
        self.plane.sketched.connect(lambda: self.notices.dismiss_hints(*FIRST_HINTS))
        self.drawer = link(VerdictDrawer(space, statements, bar, stage), "verdict.md#findings")
        self.schematic.device_palette.targets[self.profile.canvas] = self.profile.landing_at
        self.importer = Importer(self, self.files, self.plane)
        self.outputs = Outputs(self, self.files, self.plane, self.status, self.notices)
        self.fit = TraceFit(self, space, self.status)
