"""What happens to the two observers who meet at a station within a pipe."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import NEAR_VAPOUR, REJOINED
from .board import Board, Station
from .damping import fade, read_friction, yielding


@compiled
def pass_stations(board: Board, step: int) -> None:
    lanes = board.lanes
    for station in board.stations:
        if station.is_dry:
            continue
        forward = station.forward + ((step - station.behind) & station.mask)
        backward = station.backward + ((step - station.ahead) & station.mask)
        head, drive = (lanes[forward] + lanes[backward]) / 2, lanes[forward] - lanes[backward]
        lift = unsteady = resistance = 0.0
        if station.damper >= 0:
            damper = board.dampers[station.damper]
            resistance, lift = damper.resistance, yielding(damper, station, head, board.time_step)
            unsteady = damper.faded_loss - resistance * damper.flow
        flow = crossing(station, drive - unsteady, resistance)
        if station.share and read_friction(station, board.drags[station.pipe], flow):
            flow = crossing(station, drive - unsteady, resistance)
        loss = (station.loss * abs(flow) + station.viscous_loss + resistance) * flow + unsteady
        if station.gas:
            lift += meet_gas(station, head + lift, board.time_step)
            watch_cavity(station, head + lift, step)
        lanes[forward] += 2 * lift - loss
        lanes[backward] += 2 * lift + loss
        if station.damper >= 0:
            fade(board.dampers[station.damper], board, flow, head + lift)
        head += lift + (station.tilt * abs(flow) + station.viscous_tilt) * flow
        watch_head(station, head, step, board.tie)


@compiled
def crossing(station: Station, drive: float, resistance: float) -> float:
    """The flow at which two lines cross, `drive` apart, once the station's loss parts them."""
    impedance = station.impedance + (station.viscous_loss + resistance) / 2
    root = math.sqrt(impedance**2 + station.loss * abs(drive)) if station.loss else impedance
    return drive / (impedance + root)


@compiled
def meet_gas(station: Station, head: float, time_step: float) -> float:
    """How far the gas lifts the head from that crossing.

    Lifted by h, the two lines draw 2h/B more than they bring, and the gas swells by that flow.
    So its law, pressure × volume = constant, is a hyperbola in the plane, which they meet once.
    """
    give = 2 * time_step / station.impedance
    unlifted = head - station.floor
    middle = (unlifted - station.volume / give) / 2
    wide = abs(middle) + math.sqrt(middle**2 + station.gas / give)
    pressure = wide if middle > 0 else station.gas / (give * wide)
    station.volume = station.gas / pressure
    return pressure - unlifted


@compiled
def watch_cavity(station: Station, head: float, step: int) -> None:
    has_parted = station.lowest < station.floor + NEAR_VAPOUR
    station.is_open = head < station.floor + NEAR_VAPOUR
    if has_parted and head > station.floor + REJOINED and station.collapse_step < 0:
        station.collapse_step = step


@compiled
def watch_head(station: Station, head: float, step: int, tie: float) -> None:
    if head > station.highest + tie:
        station.highest, station.peak_step = head, step
    elif head < station.lowest - tie:
        if not station.gas or station.lowest > station.floor + NEAR_VAPOUR:
            station.trough_step = step
        station.lowest = head
