"""Adding, replacing and duplicating devices."""

import re

from ...graphics.view.scales import Scales
from ...solver import Case
from ...solver.case.draft import Draft
from ...solver.case.renaming import fresh_name
from ..device_kinds import DesignPoint, device_kind
from .new_devices import Written, starting_keys
from .pipes import with_gap


def with_device_in_line(
    scales: Scales, index: int, kind: str, design: DesignPoint, share: float = 0.5
) -> tuple[Draft, str]:
    """The draft with a new device some `share` of the way along a pipe, and its name."""
    case = scales.case
    draft, before, after = with_gap(case, index, share)
    stem = device_kind(case.medium.kinds[kind]).name_in_line or kind.replace("_", " ")
    name = fresh_name(stem, (device.name for device in case.devices))
    ends = {"from": before, "to": after} if design.flow >= 0 else {"from": after, "to": before}
    values = starting_keys(kind, design._replace(flow=abs(design.flow), in_line=True), scales)
    return draft.append("device", {"name": name, "kind": kind, **ends, **values}), name


def with_device(
    case: Case, node: str, kind: str, values: Written, replacing: int | None = None
) -> tuple[Draft, str]:
    """The draft with a new device at a node, and that device's name."""
    taken = [device.name for index, device in enumerate(case.devices) if index != replacing]
    name = fresh_name(kind.replace("_", " "), taken)
    table = {"name": name, "kind": kind, **location_keys(case, node), **values}
    if replacing is None:
        return case.draft.append("device", table), name
    return case.draft.set(("device", replacing), table), name


def location_keys(case: Case, node: str) -> Written:
    """The keys that put a device at a node. A node made by another device is given by chainage."""
    if not (maker := case.device_nodes.get(node)):
        return {"at": node}
    written = case.draft.get(("device", case.devices.index(maker)))
    return {key: written[key] for key in ("on", "chainage")}


def duplicated(case: Case, index: int) -> tuple[Draft, str]:
    """The draft with a copy of a device beside it, and the copy's name."""
    stem = re.sub(r" \d+$", "", case.devices[index].name)
    name = fresh_name(stem, (device.name for device in case.devices))
    return case.draft.append("device", case.draft.get(("device", index)) | {"name": name}), name
