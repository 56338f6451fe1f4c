"""Which device feeds a mode that grows, and how."""

from ..base import Message
from ..modes.point_stability import PointStability
from .mode_shapes import ModeShape


def feeder(point: PointStability) -> int | None:
    """The element that puts most power into the deciding mode, if that grows."""
    if point.word != "unstable" or not (mode := point.deciding):
        return None
    state, slopes = point.state, point.line.slopes[0]
    suspects = [
        index
        for index, element in enumerate(state.network.elements)
        if element.device.hunting_remedy and (slopes[index].prod() < 0 or index in state.responses)
    ]
    if mode.kind == "trading":
        return next((n for n in suspects if state.network.elements[n].device.pumping), None)
    if len(suspects) < 2:
        return next(iter(suspects), None)
    powers = ModeShape(point.line, mode.root).powers
    return min(suspects, key=lambda index: powers[index])


def cause_of(point: PointStability) -> Message | None:
    """Why an operating point is unstable."""
    if (index := feeder(point)) is None or not (mode := point.deciding):
        return None
    device = point.state.network.elements[index].device
    assert device.hunting_remedy
    name = device.name
    if mode.kind == "trading":
        return Message("stability.cause_trading", device=name)
    if index in point.state.responses or device.rigid:
        by_remedy = {
            "deflection": Message("stability.cause_yielding", device=name),
            "band": Message("stability.cause_pilot", device=name),
            "regulator.gain": Message("stability.cause_regulator", device=name),
            "governor.transient_droop": Message("stability.cause_governor", device=name),
        }
        return by_remedy.get(device.hunting_remedy.key, Message("stability.cause_lag", device=name))
    if mode.kind == "drift":
        return Message("stability.cause_steep", device=name)
    return Message(
        "stability.cause_hump" if device.pumping else "stability.cause_curve", device=name
    )
