"""Giving a device the curve that has been drawn on the plane, or imported."""

from dataclasses import dataclass

import numpy as np

from ...solver import CaseError
from ...solver.base import units
from ...solver.base.arrays import Floats
from ...solver.base.errors import Place
from ...solver.base.messages import Message
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.readers import Imported
from ..document.workspace import Selection, Workspace
from ..editing.datasheets import with_imported_curve
from ..editing.devices import with_device
from ..editing.typed import written_rows
from .curve_handles import axes_transform
from .handles import tidy


@dataclass(frozen=True)
class CurveTarget:
    """The device that is to get a curve, in a draft that already holds it if it is new."""

    draft: Draft
    index: int
    place: Place
    description: str


def curve_target(workspace: Workspace, pump: bool = False) -> CurveTarget:
    """Choose the selected device, or else one at the selected node, or else the inlet's.

    A new device is a pump at the inlet or if one is asked for, and elsewhere a free curve.
    """
    case, network, (section, name) = workspace.case, workspace.plane.network, workspace.selection
    inlet = network.nodes[network.inlet]
    node = name if section == "node" else inlet
    device = workspace.device or next(iter(case.devices_at(node)), None)
    index = case.devices.index(device) if device else None
    if device and index is not None and case.draft.get(("device", index, "curve")):
        picked = workspace.picked[0] or ()
        place = (
            picked[:-1] if picked[:3] == ("device", index, "later") else ("device", index, "curve")
        )
        return CurveTarget(case.draft, index, place, f'the curve of "{device.name}"')
    if device and index is not None and "curve" in device.keys():  # noqa: SIM118
        units_shown = {"flow": workspace.scales.flow.unit, "head": workspace.scales.head.unit}
        draft, place = case.draft.set(("device", index, "chart"), None), ("device", index, "curve")
        draft = draft.set(place, units_shown | {"points": [[0, 0], [1, 1]]})
        return CurveTarget(draft, index, place, f'the curve of "{device.name}"')
    if device and device.at is None:
        device = index = None
    node = device.node if device else node
    kind = "pump" if case.medium.is_liquid and (pump or (node == inlet and not device)) else "curve"
    scales = workspace.scales
    values: dict[str, object] = {
        "curve": {"flow": scales.flow.unit, "head": scales.head.unit, "points": [[0, 1], [1, 0]]}
    }
    if kind == "pump":
        level = units.rounded(scales.head.shown(case.elevations[node]))
        values = {"suction_head": f"{level} {scales.head.unit}", "check_valve": True, **values}
    draft, _ = with_device(case, node, kind, values, index)
    index = len(case.devices) if index is None else index
    what = f'a free curve in place of "{device.name}"' if device else f"a new {kind} at {node}"
    return CurveTarget(draft, index, ("device", index, "curve"), what)


def draw_curve(workspace: Workspace, points: Floats, smooth: bool, pixel: Floats | None) -> None:
    """Make points in the units of the axes the curve of the `curve_target`."""
    workspace.document.require_valid()
    target = curve_target(workspace)
    case = validate(target.draft)
    plane = workspace.plane_of(case)
    steady = workspace.result.steady if workspace.result else None
    scale, shift = axes_transform(
        case, plane, target.index, plane.beyond(target.index, steady), target.place
    )
    numbers = (points - shift) / scale
    if pixel is not None:
        numbers = tidy(numbers, pixel / scale)
        numbers[np.abs(numbers[:, 0] * scale[0] / pixel[0]) < 6, 0] = 0  # meant to be on the axis
    rows = written_rows(numbers, 7)
    curve = {key: value for key, value in case.draft.get(target.place).items() if key != "points"}
    curve |= {"shape": "smooth" if smooth else "linear", "points": rows}
    _apply(workspace, target, target.draft.set(target.place, curve), "Draw")


def import_curve(workspace: Workspace, imported: Imported) -> None:
    """Make an imported table the curve of the `curve_target`."""
    workspace.document.require_valid()
    if pump := _pump_meant(workspace, imported):
        workspace.select(Selection("device", pump))
    target = curve_target(workspace, pump=workspace.device is None)
    draft, remark = with_imported_curve(
        target.draft, validate(target.draft), target.place, imported
    )
    _apply(workspace, target, draft, "Import")
    workspace.question(workspace.scales.say(remark))
    workspace.reframe()


def _pump_meant(workspace: Workspace, imported: Imported) -> str | None:
    """The name of the pump that a datasheet is for, while something without a curve is selected."""
    device, heads = workspace.device, imported.numbers[:, 1]
    is_a_datasheet = imported.companion or heads[-1] < heads[0]
    if not is_a_datasheet or (device and "curve" in device.keys()):  # noqa: SIM118
        return None
    pumps = [pump for pump in workspace.case.devices if pump.pumping]
    if workspace.selection.section == "node":
        there = workspace.case.devices_at(workspace.selection.name)
        if not there:  # a new pump is wanted there
            return None
        pumps = [pump for pump in pumps if pump in there] or pumps
    if pumps[1:] and device:
        raise CaseError(Message("editing.which_pump"))
    return pumps[0].name if len(pumps) == 1 else None


def _apply(workspace: Workspace, target: CurveTarget, draft: Draft, verb: str) -> None:
    case = validate(draft)
    device = case.devices[target.index]
    is_new = not workspace.case.draft.find("device", device.name)
    workspace.pick(None)
    workspace.document.edit(f"{verb} {target.description}", case.draft)
    if is_new:
        workspace.document.placeholders.add(case, [device.name])
    workspace.select(Selection("device", device.name))
    workspace.use("select")
