"""What comes of dropping a new device on a node or on a pipe."""

from typing import NamedTuple

from ...graphics.view.scales import Scales
from ...solver import CaseError
from ...solver.base import Message
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.steady import SteadyState
from ..device_kinds import device_kind
from .devices import with_device, with_device_in_line
from .new_devices import (
    OFFTAKE,
    design_point_at,
    design_point_in_line,
    design_point_on,
    starting_keys,
)
from .pipes import split
from .profiles import with_device_on


class OnNode(NamedTuple):
    node: str
    device: str = ""
    """The device there that the pointer is on, if it is on one."""


class OnPipe(NamedTuple):
    pipe: int
    """The number of the pipe in the case file."""
    chainage: float


Landing = OnNode | OnPipe


class DroppedDevice(NamedTuple):
    draft: Draft
    name: str
    preview: Message
    """What the drop will do."""
    remark: Message | None = None
    """What it has done besides adding a device."""


def dropped(
    scales: Scales, steady: SteadyState | None, kind: str, landing: Landing
) -> DroppedDevice:
    """Raises a `CaseError` that says why, if that kind of device cannot sit there."""
    if isinstance(landing, OnNode):
        return _on_node(scales, steady, kind, landing)
    return _on_pipe(scales, steady, kind, landing)


def _on_node(scales: Scales, steady: SteadyState | None, kind: str, at: OnNode) -> DroppedDevice:
    """An end has one device that feeds or drains it. Protection goes beside that."""
    case, model = scales.case, scales.case.medium.kinds[kind]
    title, is_end = device_kind(model).title, len(case.links_at(at.node)) == 1
    if not model.mounting.at_a_node:
        raise CaseError(Message("editing.drop_only_in_line", kind=title))
    rivals = [d for d in case.devices_at(at.node) if not (d.is_protection or d.in_line)]
    rivals.sort(key=lambda device: device.name != at.device)
    old = rivals[0] if rivals and is_end and not model.is_protection else None
    values = starting_keys(kind, design_point_at(at.node, case, steady), scales)
    draft, name = with_device(case, at.node, kind, values, old and case.devices.index(old))
    if old is None:
        return DroppedDevice(draft, name, Message("editing.drop_at", kind=title, node=at.node))
    names = {"kind": title, "node": at.node, "old": old.name}
    texts = Message("editing.drop_replaces", **names), Message("editing.drop_replaced", **names)
    return DroppedDevice(draft, name, *texts)


def _on_pipe(scales: Scales, steady: SteadyState | None, kind: str, on: OnPipe) -> DroppedDevice:
    """Whatever can sit in the line does. Any other device gets a node of its own there."""
    case, model = scales.case, scales.case.medium.kinds[kind]
    pipe = case.written_pipes[on.pipe]
    if not 0 < (share := (on.chainage - pipe.chainages[0]) / pipe.span) < 1:
        raise CaseError(Message("editing.drop_at_the_end"))
    if not case.medium.is_liquid:
        halves = validate(split(case, on.pipe, share))
        node = halves.written_pipes[on.pipe].end
        values = starting_keys(kind, design_point_at(node, halves, None), scales)
        added = with_device(halves, node, kind, values)
    elif model.mounting.in_line:
        design = design_point_in_line(on.pipe, on.chainage, kind, case, steady)
        if model.needs_two_nodes({}) and design.flow >= 0:  # it can then slide along the pipe
            added = with_device_on(scales, case.draft, pipe.name, on.chainage, kind, design)
        else:
            added = with_device_in_line(scales, on.pipe, kind, design, share)
    else:
        design = design_point_on(*case.locate(pipe.name, on.chainage), case, steady)
        design = design._replace(flow=design.flow * (1 if model.is_protection else OFFTAKE))
        added = with_device_on(scales, case.draft, pipe.name, on.chainage, kind, design)
    where = {"pipe": pipe.name, "chainage": scales.length.text(on.chainage, 6)}
    where["kind"], is_in_line = device_kind(model).title, model.mounting.in_line
    said = Message("editing.drop_in_line" if is_in_line else "editing.drop_on", **where)
    return DroppedDevice(*added, said)
