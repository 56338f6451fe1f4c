"""Giving a device the curve that has been drawn on the plane, or imported."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...solver import Case, CaseError
from ...solver.base import Floats, Message, Place, units
from ...solver.case.draft import Draft
from ...solver.case.renaming import fresh_name
from ...solver.case.scenarios import without_stale_keys
from ...solver.case.validation import validate
from ...solver.devices import Device
from ...solver.readers import Imported
from ...solver.schema.curve import Curve
from ...solver.schema.scenario import BASE
from ..document.workspace import Selection, Workspace
from ..editing.devices import with_device
from ..editing.free_curves import flow_law
from ..editing.imported_tables import with_imported_curve
from ..editing.text_entry import written_rows
from .device_handles import axes_transform
from .handles import rounded_to_pixel
from .surface import REACH

_LEVEL = 0.04  # the greatest slope on the screen of a stroke that counts as level
_UPRIGHT = 0.07  # likewise, the greatest lean


@dataclass(frozen=True, eq=False)
class PlaneStroke:
    """A curve as it was drawn, in the units of the axes."""

    points: Floats
    is_freehand: bool
    pixel: Floats
    is_snapped: bool

    @property
    def path(self) -> Floats:
        """Many points along it."""
        shape = "smooth" if self.is_freehand else "linear"
        spline = Curve(tuple(map(tuple, self.points.tolist())), shape).spline
        return np.column_stack(spline.at(np.linspace(0, spline.pieces, 100)))

    @property
    def course(self) -> Literal["falls", "rises", "level", "upright"]:
        """How it runs as the flow grows. A hump falls, and a yielding valve's bow rises."""
        points = self.points if self.points[0, 0] <= self.points[-1, 0] else self.points[::-1]
        across, up = (points / np.abs(self.pixel)).T
        if np.ptp(up) <= _LEVEL * np.ptp(across):
            return "level"
        if np.ptp(across) <= _UPRIGHT * np.ptp(up):
            return "upright"
        rises = self.bows or up.max() - up[-1] <= 0.3 * (up.max() - up[0])
        return "rises" if rises else "falls"

    @property
    def bows(self) -> bool:
        """Whether its greatest flow is well beyond those of both its ends."""
        flows = self.points[:, 0]
        return bool(flows.max() - flows[[0, -1]].max() > 0.1 * np.ptp(flows))


@dataclass(frozen=True)
class CurveTarget:
    """The device that is to get a curve, in a draft that already holds it if it is new."""

    draft: Draft
    index: int
    place: Place
    description: str
    is_smooth: bool = False
    """Whether what the curve replaces is smooth."""

    @property
    def name(self) -> str:
        return self.draft.get(("device", self.index, "name"))


def takes_a_curve(device: Device) -> bool:
    return "curve" in type(device).model_fields


def target_on(workspace: Workspace, device: Device, is_pump: bool = False) -> CurveTarget:
    """A device's own curve, or else a new device in its place, which keeps its opening law."""
    if takes_a_curve(device):
        return _existing_target(workspace, device)
    case, index = workspace.case, workspace.case.devices.index(device)
    law = None if is_pump else flow_law(case, index)
    keys = {"name": device.name, "opening": law} if law is not None else {}
    target = new_target(workspace, case, device.node, is_pump, keys=keys, replacing=index)
    what = f'a {"pump" if is_pump else "free curve"} in place of "{device.name}"'
    return replace(target, description=what, is_smooth="opening" in device.schedules)


def new_target(
    workspace: Workspace,
    case: Case,
    node: str,
    is_pump: bool = False,
    stem: str = "",
    keys: Mapping[str, object] | None = None,
    replacing: int | None = None,
) -> CurveTarget:
    """A new pump or free curve at a node."""
    kind, values = "curve", {**(keys or {}), "curve": _stand_in(workspace, [[0, 1], [1, 0]])}
    if is_pump:
        head = workspace.scales.head
        level = f"{units.rounded(head.shown(case.elevations[node]))} {head.unit}"
        kind, values = "pump", {"suction_head": level, "check_valve": True, **values}
    if stem:
        values["name"] = fresh_name(stem, (device.name for device in case.devices))
    draft, _ = with_device(case, node, kind, values, replacing)
    index = len(case.devices) if replacing is None else replacing
    return CurveTarget(draft, index, ("device", index, "curve"), f"a new {kind} at {node}")


def curve_target(workspace: Workspace) -> CurveTarget:
    """For an import: the selected device, or else one at the selected node, or else the inlet's.

    A new device is a pump, unless it takes the place of the selected one.
    """
    case, network, (section, name) = workspace.case, workspace.plane.network, workspace.selection
    inlet = network.nodes[network.inlet]
    node = name if section == "node" else inlet
    device = workspace.device or next(iter(case.devices_at(node)), None)
    if device and (takes_a_curve(device) or device.at):
        return target_on(workspace, device, case.medium.is_liquid and not workspace.device)
    return new_target(workspace, case, node, case.medium.is_liquid)


def _existing_target(workspace: Workspace, device: Device) -> CurveTarget:
    """A device's first curve, or the later one that is picked. A turbine loses its chart."""
    draft, index = workspace.case.draft, workspace.case.devices.index(device)
    place, picked = ("device", index, "curve"), workspace.picked[0] or ()
    if not draft.get(place):
        draft = draft.set(("device", index, "chart"), None)
        draft = draft.set(place, _stand_in(workspace, [[0, 0], [1, 1]]))
    elif picked[:3] == ("device", index, "later"):
        place = picked[:-1]
    is_smooth = draft.get((*place, "shape"), "linear") != "linear"
    return CurveTarget(draft, index, place, f'the curve of "{device.name}"', is_smooth)


def _stand_in(workspace: Workspace, points: list[list[int]]) -> object:
    """A curve in the units on show, which makes a draft valid until the real points replace it."""
    scales = workspace.scales
    return {"flow": scales.flow.unit, "head": scales.head.unit, "points": points}


def with_stroke(workspace: Workspace, target: CurveTarget, stroke: PlaneStroke) -> Draft:
    """The draft in which a stroke is the target's curve."""
    case = validate(without_stale_keys(target.draft))
    plane, result = workspace.plane_of(case), workspace.result
    inlet_head = plane.inlet_head(target.index, result.steady if result else None)
    scale, shift = axes_transform(plane, target.index, inlet_head, target.place)
    numbers, pixel = (stroke.points - shift) / scale, stroke.pixel / scale
    if not stroke.is_snapped:
        numbers, end = rounded_to_pixel(numbers, pixel), np.abs(numbers[:, 0]).argmin()
        if abs(numbers[end, 0] / pixel[0]) < REACH:  # meant to be on the axis
            numbers[np.abs(numbers[:, 0]) <= abs(numbers[end, 0]) + 3 * abs(pixel[0]), 0] = 0
    shape = "smooth" if stroke.is_freehand or target.is_smooth else "linear"
    curve = {key: value for key, value in case.draft.get(target.place).items() if key != "points"}
    return target.draft.set(
        target.place, curve | {"shape": shape, "points": written_rows(numbers, 7)}
    )


def import_curve(workspace: Workspace, imported: Imported) -> None:
    """Make an imported table the curve of the `curve_target`."""
    workspace.document.require_valid()
    if pump := _pump_meant(workspace, imported):
        workspace.select(Selection("device", pump))
    target = curve_target(workspace)
    case = validate(target.draft)
    draft, remark = with_imported_curve(target.draft, case, target.place, imported)
    apply_curve(workspace, f"Import {target.description}", draft, target.name)
    workspace.warn_of_edit(workspace.scales.say(remark))
    workspace.reframe()


def _pump_meant(workspace: Workspace, imported: Imported) -> str | None:
    """The name of the pump that a datasheet is for, if the selection takes no curve."""
    device, heads = workspace.device, imported.numbers[:, 1]
    is_a_datasheet = imported.further_curves or heads[-1] < heads[0]
    if not is_a_datasheet or (device and takes_a_curve(device)):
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


def apply_curve(workspace: Workspace, label: str, draft: Draft, name: str) -> None:
    """Make the edit, and select its device. The suction level of a new pump is a placeholder."""
    case = workspace.document.check(draft)
    is_new = not workspace.case.draft.find("device", name)
    pumps = [device.name for device in case.devices if device.name == name and device.pumping]
    workspace.pick(None)
    workspace.document.edit(label, draft)
    if workspace.document.scenario == BASE and without_stale_keys(draft) != draft:
        workspace.warn_of_edit(workspace.scales.say(Message("editing.keys_lost", device=name)))
    if is_new:
        workspace.document.placeholders.add(case, pumps)
    workspace.select(Selection("device", name))
    workspace.set_tool("select")
