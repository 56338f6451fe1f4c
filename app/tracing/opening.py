"""Opening a datasheet for tracing, and putting what was traced into the case as one edit."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from ..document.workspace import Workspace
from ..plane.drawn_curves import (
    CurveTarget,
    apply_curve,
    curve_target,
    new_target,
    takes_a_curve,
    target_on,
)
from ..widgets.waiting import run_with_progress
from .dialog import DatasheetDialog
from .pages import Datasheet, open_datasheet


def read_datasheet(parent: QWidget, path: Path) -> Datasheet:
    return run_with_progress(parent, "Opening the datasheet", lambda _: open_datasheet(path))


def trace(parent: QWidget, workspace: Workspace, sheet: Datasheet) -> bool:
    """Returns whether the page was only laid behind the plane, to be traced there with the pen."""
    workspace.document.require_valid()
    dialog = DatasheetDialog(parent, workspace, sheet, _targets(workspace))
    try:
        dialog.bar.open()
        if not dialog.exec():
            return False
        draft, case, remarks = dialog.outcome()
        if not dialog.traced:
            workspace.document.edit("Add a picture", draft)
            return True
        apply_curve(workspace, f"Trace {dialog.target.description}", draft, dialog.target.name)
        said = map(workspace.scales.say, (*dialog.warnings(case), *remarks))
        workspace.warn_of_edit(" ".join(said) or None)
        workspace.reframe()
        return False
    finally:
        dialog.deleteLater()


def _targets(workspace: Workspace) -> list[CurveTarget]:
    """What may get the curves. The pumps come first, unless the selection itself takes a curve."""
    case, device, (section, name) = workspace.case, workspace.device, workspace.selection
    selected = curve_target(workspace)
    pumps = [target_on(workspace, pump) for pump in case.devices if pump.pumping]
    others = [pump for pump in pumps if pump.index != selected.index]
    is_a_bare_node = section == "node" and not case.devices_at(name)
    is_meant = others != pumps or is_a_bare_node or (device and takes_a_curve(device))
    targets = [selected, *others] if is_meant else [*others, selected]
    if case.medium.is_liquid and not pumps:
        inlet = workspace.plane.network.nodes[workspace.plane.network.inlet]
        source = next(iter(case.devices_at(inlet)), None)
        new = (
            target_on(workspace, source, True)
            if source
            else new_target(workspace, case, inlet, True)
        )
        targets += [new] if new.description != selected.description else []
    return targets
