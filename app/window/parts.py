"""The parts of the main window, before they are arranged or given menus."""

from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from ...solver import Case
from ..document.document import Document
from ..document.files import Files
from ..document.recovery import Recovery
from ..document.workspace import Workspace
from ..inspector.builder import Builder
from ..inspector.panel import Inspector
from ..panels.chart import ChartPanel
from ..panels.devices import DevicesPanel
from ..panels.formulas import FormulasPanel
from ..panels.history import HistoryPanel
from ..panels.notices import Notices
from ..panels.points import PointsPanel
from ..panels.profile import ProfilePanel
from ..panels.schematic import SchematicPanel
from ..panels.sections import SectionsPanel
from ..panels.sizing import SizingPanel
from ..panels.stability import StabilityPanel
from ..panels.status import StatusLine
from ..panels.timeline import Timeline
from ..panels.transport import Player
from ..panels.worst import WorstPanel
from ..plane.panel import PlanePanel
from ..widgets.state import Settings
from .axes_bar import AxesBar
from .outputs import Outputs
from .paste_and_drop import Importer
from .theme import Theme


class Parts(QMainWindow):
    def __init__(self, case: Case, path: Path | None) -> None:
        super().__init__()
        self.settings = Settings()
        self.document = Document(case, path)
        self.workspace = space = Workspace(self.document)
        space.look(axes=self.settings.axes)
        self.theme = Theme(space, self.settings)
        self.files = Files(self, self.document, self.settings)
        self.recovery = Recovery(self.document)
        self.builder = Builder(self, space)
        self.player = Player(space)

        self.inspector = Inspector(space, self.builder)
        self.points = PointsPanel(space)
        self.schematic = SchematicPanel(space, self.builder)
        self.plane = PlanePanel(space)
        self.history = HistoryPanel(space, self.plane.canvas)
        self.sections = SectionsPanel(space)
        self.profile = ProfilePanel(space)
        self.devices = DevicesPanel(space)
        self.stability = StabilityPanel(space)
        self.chart = ChartPanel(space)
        self.formulas = FormulasPanel(space)
        self.worst = WorstPanel(space)
        self.sizing = SizingPanel(space)
        self.timeline = Timeline(space)
        self.notices = Notices(space, lambda: self.plane.hint)
        self.status = StatusLine(space)
        self.importer = Importer(self, self.files, self.plane)
        self.outputs = Outputs(self, self.files, self.plane, self.status)
        self.axes = AxesBar(space)
