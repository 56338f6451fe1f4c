"""Giving a device the curve that has been drawn on the plane, or imported."""

from dataclasses import dataclass

import numpy as np

from ...solver import CaseError
from ...solver.base import Floats, Message, Place, units
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.devices import Device
from ...solver.readers import Imported
from ..document.workspace import Selection, Workspace
from ..editing.devices import with_device
from ..editing.imported_tables import with_imported_curve
from ..editing.text_entry import written_rows
from .device_handles import axes_transform
from .handles import rounded_to_pixel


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
    if device and _takes_a_curve(device):
        return _existing_target(workspace, device)
    replaced = device if device and device.at else None
    node, index = (replaced.node, case.devices.index(replaced)) if replaced else (node, None)
    is_pump = case.medium.is_liquid and (pump or (node == inlet and not replaced))
    kind, values = "curve", {"curve": _stand_in(workspace, [[0, 1], [1, 0]])}
    if is_pump:
        head = workspace.scales.head
        level = f"{units.rounded(head.shown(case.elevations[node]))} {head.unit}"
        kind, values = "pump", {"suction_head": level, "check_valve": True, **values}
    draft, _ = with_device(case, node, kind, values, index)
    index = len(case.devices) if index is None else index
    what = f'a free curve in place of "{replaced.name}"' if replaced else f"a new {kind} at {node}"
    return CurveTarget(draft, index, ("device", index, "curve"), what)


def _takes_a_curve(device: Device) -> bool:
    return "curve" in type(device).model_fields


def _existing_target(workspace: Workspace, device: Device) -> CurveTarget:
    """A device's first curve, or the later one that is picked. A turbine loses its chart."""
    draft, index = workspace.case.draft, workspace.case.devices.index(device)
    place, picked = ("device", index, "curve"), workspace.picked[0] or ()
    if not draft.get(place):
        draft = draft.set(("device", index, "chart"), None)
        draft = draft.set(place, _stand_in(workspace, [[0, 0], [1, 1]]))
    elif picked[:3] == ("device", index, "later"):
        place = picked[:-1]
    return CurveTarget(draft, index, place, f'the curve of "{device.name}"')


def _stand_in(workspace: Workspace, points: list[list[int]]) -> object:
    """A curve in the units on show, which makes a draft valid until the real points replace it."""
    scales = workspace.scales
    return {"flow": scales.flow.unit, "head": scales.head.unit, "points": points}


def draw_curve(workspace: Workspace, points: Floats, smooth: bool, pixel: Floats | None) -> None:
    """Make points in the units of the axes the curve of the `curve_target`."""
    workspace.document.require_valid()
    target = curve_target(workspace)
    case = validate(target.draft)
    plane, result = workspace.plane_of(case), workspace.result
    inlet_head = plane.inlet_head(target.index, result.steady if result else None)
    scale, shift = axes_transform(plane, target.index, inlet_head, target.place)
    numbers = (points - shift) / scale
    if pixel is not None:
        numbers = rounded_to_pixel(numbers, pixel / scale)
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
    case = validate(target.draft)
    draft, remark = with_imported_curve(target.draft, case, target.place, imported)
    _apply(workspace, target, draft, "Import")
    workspace.warn_of_edit(workspace.scales.say(remark))
    workspace.reframe()


def _pump_meant(workspace: Workspace, imported: Imported) -> str | None:
    """The name of the pump that a datasheet is for, if the selection takes no curve."""
    device, heads = workspace.device, imported.numbers[:, 1]
    is_a_datasheet = imported.companion or heads[-1] < heads[0]
    if not is_a_datasheet or (device and _takes_a_curve(device)):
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
    workspace.set_tool("select")
