"""Adding, replacing and removing devices."""

import re

from ...graphics.view.scales import Scales
from ...solver import Case
from ...solver.case.draft import Draft
from ...solver.case.names import fresh_name
from ..device_kinds import DesignPoint, device_kind
from .line import opened
from .templates import Written, template


def with_device_in_line(
    scales: Scales, index: int, kind: str, duty: DesignPoint
) -> tuple[Draft, str]:
    """The draft with a new device in the middle of a pipe, and that device's name."""
    case = scales.case
    draft, before, after = opened(case, index)
    name = fresh_name(
        "booster" if case.medium.kinds[kind].delivers else kind.replace("_", " "),
        (d.name for d in case.devices),
    )
    ends = {"from": before, "to": after} if duty.flow >= 0 else {"from": after, "to": before}
    values = template(kind, duty._replace(flow=abs(duty.flow), in_line=True), scales)
    return draft.append("device", {"name": name, "kind": kind, **ends, **values}), name


def kind_title(case: Case, kind: str) -> str:
    return device_kind(case.medium.kinds[kind]).title


def with_device(
    case: Case, node: str, kind: str, values: Written, replacing: int | None = None
) -> tuple[Draft, str]:
    """The draft with a new device at a node, and that device's name."""
    taken = [device.name for index, device in enumerate(case.devices) if index != replacing]
    name = fresh_name(kind.replace("_", " "), taken)
    table = {"name": name, "kind": kind, **seat_at(case, node), **values}
    if replacing is None:
        return case.draft.append("device", table), name
    return case.draft.set(("device", replacing), table), name


def seat_at(case: Case, node: str) -> Written:
    """The keys that put a device there. A node that a device has made is known by its chainage."""
    if not (maker := case.made_nodes.get(node)):
        return {"at": node}
    written = case.draft.get(("device", case.devices.index(maker)))
    return {key: written[key] for key in ("on", "chainage")}


def duplicated(case: Case, index: int) -> tuple[Draft, str]:
    """The draft with a twin beside a device, and the twin's name."""
    stem = re.sub(r" \d+$", "", case.devices[index].name)
    name = fresh_name(stem, (device.name for device in case.devices))
    return case.draft.append("device", case.draft.get(("device", index)) | {"name": name}), name
