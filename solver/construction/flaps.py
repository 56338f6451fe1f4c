"""The flaps of check valves that lag behind the flow. `Constants` spells out their laws."""

from ..base.arrays import Floats
from ..base.compiled import compiled
from ..devices.dynamics import Constants
from .board import Board, Polyline


@compiled
def swing(polyline: Polyline, board: Board, step: int) -> None:
    """Move a flap on from the state found."""
    law = board.laws[polyline.number]
    if not law.opening_flow:
        return
    pushed = -polyline.flow / law.opening_flow
    polyline.opening = min(max(polyline.opening, pushed), 1.0)
    if pushed >= polyline.opening / 2:
        polyline.halfway_flow, polyline.halfway_step = -polyline.flow, step
    if pushed > 0:
        polyline.most_back = -1.0
    elif pushed < 0 and law.closing_time:
        polyline.opening = max(polyline.opening - board.time_step / law.closing_time, 0.0)
    polyline.is_second = polyline.opening > 1e-9


@compiled
def slams(polyline: Polyline, board: Board, step: int) -> bool:
    """Go over to the shut shape if the state found is more reverse flow than a valve lets by."""
    law = board.laws[polyline.number]
    if not (law.slam_flow and polyline.is_second and polyline.flow > 0):
        return False
    if polyline.most_back < 0:
        time = (step - polyline.halfway_step) * board.time_step
        slowing = (polyline.halfway_flow + polyline.flow) / time
        factor = read_off(board.charts[polyline.number], slowing) if law.has_chart else 1.0
        polyline.most_back = polyline.opening * law.slam_flow * factor
    if polyline.flow <= polyline.most_back:
        return False
    polyline.flow_shift = polyline.most_back  # this last instant passes just that
    polyline.is_second, polyline.opening, polyline.shape = False, 0.0, polyline.first_vertex
    return True


@compiled
def throttle(polyline: Polyline, law: Constants) -> float:
    """Lay the tangent to a closing flap's loss. Returns how far the last one was off.

    `trial` is the flow at which the tangent touches.
    """
    before = polyline.shear * (polyline.flow - polyline.trial / 2)
    polyline.head_shift += polyline.shear * polyline.trial / 2
    loss = law.seat * (1 / polyline.opening - 1) ** 2 if polyline.is_second else 0.0
    polyline.trial = max(polyline.flow, 0.0)
    polyline.shear = 2 * loss * polyline.trial
    polyline.head_shift -= loss * polyline.trial**2
    return abs(loss * polyline.trial**2 - before)


@compiled
def read_off(chart: Floats, x: float) -> float:
    for row in range(len(chart)):
        if x < chart[row, 0]:
            before = max(row - 1, 0)
            slope = (chart[row, 1] - chart[before, 1]) / (chart[row, 0] - chart[before, 0] or 1.0)
            return chart[before, 1] + slope * (x - chart[before, 0])
    return chart[-1, 1]
