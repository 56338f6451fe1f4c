"""Check valves that lag behind the flow. `CheckValveClosure` spells out their laws."""

from ..base.compiled import compiled
from ..devices.dynamics import CheckValveClosure
from .intersection import interpolate
from .state import EndCurve


@compiled
def move_disc(curve: EndCurve, closure: CheckValveClosure, step: int, time_step: float) -> None:
    """After a step: open with the forward flow, or go on closing in reverse flow."""
    disc, pushed = curve.disc, -curve.flow / closure.opening_flow
    disc.opening = min(max(disc.opening, pushed), 1.0)
    if pushed >= disc.opening / 2:
        disc.halfway_flow, disc.halfway_step = -curve.flow, step
    if pushed > 0:
        disc.slam_flow = -1.0
    elif pushed < 0 and closure.closing_time:
        disc.opening = max(disc.opening - time_step / closure.closing_time, 0.0)
    curve.on_second_shape = disc.opening > 1e-9


@compiled
def slams(curve: EndCurve, closure: CheckValveClosure, step: int, time_step: float) -> bool:
    """Shut a valve if the point found has more reverse flow than it lets by."""
    disc, slam_curve = curve.disc, closure.slam_curve
    can_slam = closure.slam_flow != 0 or slam_curve.is_given
    if not (curve.on_second_shape and curve.flow > 0 and can_slam):
        return False
    if disc.slam_flow < 0:
        deceleration = (disc.halfway_flow + curve.flow) / ((step - disc.halfway_step) * time_step)
        when_fully_open = closure.slam_flow
        if slam_curve.is_given:
            when_fully_open = interpolate(slam_curve.x, slam_curve.y, deceleration)
        disc.slam_flow = disc.opening * when_fully_open
    if curve.flow <= disc.slam_flow:
        return False
    curve.flow_shift = disc.slam_flow  # this last instant passes just that
    curve.on_second_shape, disc.opening, curve.shape_start = False, 0.0, curve.first_vertex
    return True


@compiled
def lay_closing_tangent(curve: EndCurve, closure: CheckValveClosure) -> float:
    """Lay the tangent to a closing valve's loss. Returns the last tangent's error in head."""
    disc = curve.disc
    before = curve.shear * (curve.flow - disc.tangent_flow / 2)
    curve.head_shift += curve.shear * disc.tangent_flow / 2
    loss = closure.seat_loss * (1 / disc.opening - 1) ** 2 if curve.on_second_shape else 0.0
    disc.tangent_flow = max(curve.flow, 0.0)
    curve.shear = 2 * loss * disc.tangent_flow
    curve.head_shift -= loss * disc.tangent_flow**2
    return abs(loss * disc.tangent_flow**2 - before)
