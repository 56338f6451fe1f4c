"""What friction, creep and free gas do to the two lines that cross at a station within a pipe."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import CUSHION, REJOINED
from .damping import fade, read_friction, rise_by_creep
from .state import RunState, Station


@compiled
def pass_stations(state: RunState, step: int) -> None:
    lines = state.intercepts
    for station in state.stations:
        if station.is_dry:
            continue
        forward, backward = slots(station, step)
        head, drive = (lines[forward] + lines[backward]) / 2, lines[forward] - lines[backward]
        friction, rise, unsteady, resistance = station.loss, 0.0, 0.0, 0.0
        if station.damper >= 0:
            damper = state.dampers[station.damper]
            rise = rise_by_creep(damper, station, head, state.time_step)
            resistance = damper.resistance
            unsteady = damper.faded_loss - resistance * damper.flow
        flow = flow_through(station, drive - unsteady, resistance)
        if friction.share and read_friction(friction, state.friction_laws[station.pipe], flow):
            flow = flow_through(station, drive - unsteady, resistance)
        loss = (friction.quadratic * abs(flow) + friction.linear + resistance) * flow + unsteady
        if station.gas_constant:
            rise += rise_by_gas(station, head + rise, state.time_step)
            note_cavity(state, station, head + rise, step)
            station.last_loss = loss
        lines[forward] += 2 * rise - loss
        lines[backward] += 2 * rise + loss
        if station.damper >= 0:
            fade(state.dampers[station.damper], state.terms, flow, head + rise)
        head += rise + (station.excess_quadratic * abs(flow) + station.excess_linear) * flow
        note_head(station, head, step, state.tie, state.near_vapour)


@compiled
def slots(station: Station, step: int) -> tuple[int, int]:
    """The slots of the two lines that cross at a station in some step."""
    forward = station.forward + ((step - station.from_start) & station.mask)
    return forward, station.backward + ((step - station.from_end) & station.mask)


@compiled
def flow_through(station: Station, drive: float, resistance: float) -> float:
    """Solve 2BQ + loss(Q) + resistance × Q = drive, the difference of the two intercepts."""
    impedance = station.impedance + (station.loss.linear + resistance) / 2
    quadratic = station.loss.quadratic
    root = math.sqrt(impedance**2 + quadratic * abs(drive)) if quadratic else impedance
    return drive / (impedance + root)


@compiled
def rise_by_gas(station: Station, head: float, time_step: float) -> float:
    """How far the free gas raises the head from where the two lines cross.

    Raised by h, the two lines take 2h/B more than they bring, and the gas swells by that flow.
    So its law, pressure × volume = constant, is a hyperbola in the plane, which they meet once.
    While the gas shrinks, the `CUSHION` raises that curve. Volumes are counted here as such heads.
    """
    per_volume = station.impedance / (2 * time_step)
    before, gas = per_volume * station.gas_volume, per_volume * station.gas_constant
    pressure = head - station.vapour_head
    cushion = CUSHION if before * pressure > gas else 0.0
    middle, product = (before - pressure) / 2 - cushion * before, gas + cushion * before**2
    larger = abs(middle) + math.sqrt(middle**2 + (1 - cushion) * product)
    after = larger / (1 - cushion) if middle > 0 else product / larger
    station.gas_volume = after / per_volume
    return after - before


@compiled
def note_cavity(state: RunState, station: Station, head: float, step: int) -> None:
    parting, zone = station.vapour_head + state.near_vapour, state.zone[0]
    station.has_cavity = head < parting
    if station.has_cavity:
        state.rows[station.pipe].parted_step = step
    elif station.collapse_step < 0 and station.lowest < parting and head > parting + REJOINED:
        station.collapse_step = step
        zone.closed += 1
        if zone.closed >= zone.least and not zone.closure_step:
            zone.closure_step = step


@compiled
def note_head(station: Station, head: float, step: int, tie: float, near_vapour: float) -> None:
    """Where the column separates, the trough keeps the time at which it first did."""
    if head > station.highest + tie:
        station.highest, station.peak_step = head, step
    elif head < station.lowest - tie:
        if not station.gas_constant or station.lowest > station.vapour_head + near_vapour:
            station.trough_step = step
        station.lowest = head
