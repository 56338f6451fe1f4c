"""The choices of the export dialog, which are those of the case's `[figure]`."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from ...graphics.drawing.figure import Range
from ...graphics.figures.catalogue import FIGURES, figures_of
from ...graphics.paper.export import SIZES
from ...graphics.view.choices import GUIDES
from ...graphics.view.scales import Axes
from ..document.workspace import Workspace


class ExportOptions(QWidget):
    """The options start from what the window shows, at the size that the case last used."""

    changed = Signal()

    def __init__(self, workspace: Workspace, zoom: tuple[Range, Range] | None) -> None:
        """`zoom` is the part of the plane that the user has zoomed to, as flows and heads."""
        super().__init__()
        self._view, self._zoom = workspace.view, zoom or workspace.view.limits
        if workspace.view.criterion not in _plottable(workspace):
            self._view = replace(self._view, criterion=None)
        if workspace.stability and (self._view.mode or 0) > len(workspace.stability.duty.table):
            self._view = replace(self._view, mode=None)
        view, saved, chain = workspace.view, workspace.case.figure, workspace.chain
        medium, term = workspace.case.medium, workspace.case.wording.term
        assert chain
        figures = figures_of(workspace.case)
        self.figure = self._menu({FIGURES[name]: name for name in figures}, "epure")
        self.size_name = QComboBox()
        self.size_name.addItems(["Custom", *map(str.capitalize, SIZES)])
        self.width_mm = self._number(60, 1200, round(saved.width * 1000), " mm")
        self.height_mm = self._number(40, 1200, round(saved.height * 1000), " mm")
        self.resolution = self._number(50, 2400, saved.resolution, " dpi")
        self.colour = self._menu({"Colour": True, "Black and white": False}, saved.colour)
        self.across = self._menu({"Velocity": "velocity", term("Flow"): "flow"}, view.axes.across)
        self.up = self._menu({term("Head"): "head", term("Pressure"): "pressure"}, view.axes.up)
        systems = {"The case's": None, "SI": "SI", "US": "US", "Dimensionless": "dimensionless"}
        system = saved.system if saved.system == "dimensionless" else view.axes.system
        self.units = self._menu(systems, system)
        self.last_line = self._number(0, len(chain.legs), view.step or 0)
        self.last_line.setSpecialValueText("first swing")
        self.lines = self._number(0, 200, view.window or 0)
        self.lines.setSpecialValueText("all of it")
        self.guides = {name: self._box(name.capitalize(), getattr(view, name)) for name in GUIDES}
        self.title = self._box("The case's title", saved.title)
        self.zoomed = self._box("The épure as zoomed", bool(self._zoom))
        self.zoomed.setEnabled(bool(self._zoom))
        names = workspace.plane.network.nodes
        self._usual_nodes = [names[node] for node in chain.nodes]
        self.nodes = self._checklist({names[n]: n in chain.nodes for n in workspace.plane.nodes})
        devices = [device.name for device in workspace.case.devices]
        self.curves = self._checklist({name: name not in view.hidden for name in devices})

        self._lay_out()
        self.across.setVisible(medium.is_liquid)
        self.up.setVisible(medium.name != "line")
        self.size_name.activated.connect(self._take_size)
        self.changed.connect(self._name_size)
        self._name_size()

    def choose_figure(self, name: str) -> None:
        if (index := self.figure.findData(name)) > 0:
            self.figure.setCurrentIndex(index)
            self.changed.emit()

    def _lay_out(self) -> None:
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        rows: dict[str, tuple[QWidget, ...]] = {
            "Figure": (self.figure,),
            "Size": (self.size_name,),
            "Width, height": (self.width_mm, self.height_mm),
            "Ink, PNG": (self.colour, self.resolution),
            "Axes": (self.across, self.up),
            "Units": (self.units,),
            "Last line, lines": (self.last_line, self.lines),
            "On the épure": tuple(self.guides.values()),
            "Nodes, curves": (self.nodes, self.curves),
            "": (self.title,),
            " ": (self.zoomed,),
        }
        for label, widgets in rows.items():
            row = QHBoxLayout()
            for widget in widgets:
                row.addWidget(widget, stretch=1)
            form.addRow(label, row)

    def written(self) -> dict[str, object]:
        """The options as a case file's `[figure]`."""
        nodes = _names_in(self.nodes, Qt.CheckState.Checked)
        across, up, system = (menu.currentData() for menu in (self.across, self.up, self.units))
        view = replace(
            self._view,
            axes=Axes(across, up, system, self._view.axes.pipe),
            nodes=self._view.nodes if nodes == self._usual_nodes else tuple(nodes),
            hidden=tuple(_names_in(self.curves, Qt.CheckState.Unchecked)),
            step=self.last_line.value() or None,
            window=self.lines.value() or None,
            limits=self._zoom if self.zoomed.isChecked() else None,
            **{name: box.isChecked() for name, box in self.guides.items()},
        )
        paper = {
            "width": f"{self.width_mm.value()} mm",
            "height": f"{self.height_mm.value()} mm",
            "resolution": self.resolution.value(),
            "colour": self.colour.currentData(),
            "title": self.title.isChecked(),
        }
        return {key: value for key, value in (paper | view.written()).items() if value is not None}

    def _take_size(self) -> None:
        if size := SIZES.get(self.size_name.currentText().lower()):
            self.width_mm.setValue(size[0])
            self.height_mm.setValue(size[1])

    def _name_size(self) -> None:
        size = self.width_mm.value(), self.height_mm.value()
        name = next((name for name, usual in SIZES.items() if usual == size), "custom")
        self.size_name.setCurrentText(name.capitalize())

    def _menu(self, options: Mapping[str, object], chosen: object) -> QComboBox:
        menu = QComboBox()
        for text, value in options.items():
            menu.addItem(text, value)
        menu.setCurrentIndex(list(options.values()).index(chosen))
        menu.activated.connect(self.changed)
        return menu

    def _number(self, least: int, most: int, value: int, suffix: str = "") -> QSpinBox:
        box = QSpinBox(minimum=least, maximum=most, suffix=suffix)
        box.setValue(value)
        box.valueChanged.connect(self.changed)
        return box

    def _box(self, text: str, checked: bool) -> QCheckBox:
        box = QCheckBox(text)
        box.setChecked(checked)
        box.toggled.connect(self.changed)
        return box

    def _checklist(self, names: dict[str, bool]) -> QListWidget:
        checklist = QListWidget()
        checklist.setMaximumSize(130, 110)
        for name, checked in names.items():
            state = Qt.CheckState.Checked if checked else Qt.CheckState.Unchecked
            QListWidgetItem(name, checklist).setCheckState(state)
        checklist.itemChanged.connect(self.changed)
        return checklist


def _plottable(workspace: Workspace) -> list[str]:
    """The criteria that the design has. One that was chosen before an edit may be gone."""
    study = workspace.whole_study
    return [own.name for own, _ in study.design.criteria] if study else []


def _names_in(checklist: QListWidget, state: Qt.CheckState) -> list[str]:
    items = map(checklist.item, range(checklist.count()))
    return [item.text() for item in items if item.checkState() == state]
