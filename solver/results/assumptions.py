"""Findings on what the model takes for granted about a case, which may not be true of the plant."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CaseError
from ..base.units import show
from ..case.model import Case
from ..curves.schedule import Schedule
from ..network.model import Element, Network
from ..schema import materials
from ..schema.creep import TYPICAL
from ..schema.pipe import Pipe
from ..steady import SteadyState, fill_heads, nearest_state, operating_points
from .envelope import Spot, boiling_head
from .finding import Finding
from .hidden_slam import hidden_slams
from .margins import pressure_text
from .runs import Runs
from .thoma import governed_tanks, turbines_of

_THINNER_AIR = 0.5  # m of water that the atmosphere has lost at about 410 m above sea level
_SAME_LEVEL = 0.1  # m, by which a typed level may differ from a surveyed one
_SAME_PRESSURE = 0.01  # m


def assumptions(result: Runs) -> Iterator[Finding]:
    if not result.case.medium.is_liquid:
        return
    yield from _unused_fill_pressures(result)
    yield from hidden_slams(result)
    yield from _warm_plastics(result.case)
    yield from _small_tanks(result)
    yield from _low_levels(result)
    yield from _high_ground(result)
    yield from _of_materials(result.case)


def _unused_fill_pressures(result: Runs) -> Iterator[Finding]:
    steady = result.steady
    for index, head in fill_heads(steady.network).items():
        vessel = steady.network.elements[index]
        if abs(steady.heads[vessel.node] - head) > _SAME_PRESSURE:
            pressure = pressure_text(result.case, steady.heads[vessel.node] - vessel.site.elevation)
            yield Finding(
                "ignored",
                f'The fill_pressure of "{vessel.device.name}" does nothing, since something else '
                f"sets the steady pressure there, at {pressure}. Only one vessel of a closed "
                "circuit needs it. Remove it, or whatever else sets that pressure.",
                device=vessel.device.name,
            )


def _warm_plastics(case: Case) -> Iterator[Finding]:
    """One finding for each material, with the figures of its first pipe."""
    celsius, warm = case.fluid.temperature - 273.15, dict[str, list[Pipe]]()
    for pipe in case.written_pipes:
        if isinstance(pipe, Pipe) and _is_rated_too_cold(case, pipe, celsius):
            warm.setdefault(pipe.material or "", []).append(pipe)
    for material, pipes in warm.items():
        rating, share = pipes[0].rating or 0.0, materials.derating(material, celsius)
        left = "That is past the usual tables, so ask the maker what it bears."
        if share:
            left = (
                f"As makers' notes quote it, the pipe then bears {show(share, 2)} of that: "
                f"{pressure_text(case, share * rating)}."
            )
        yield Finding(
            "assumed",
            f"The rating of {_named(pipes)}, {pressure_text(case, rating)}, is that at 20 °C, and "
            f"the liquid is at {show(celsius, 3)} °C. {left} The verdict does NOT allow for this. "
            "Give the rating at that temperature.",
        )


def _is_rated_too_cold(case: Case, pipe: Pipe, celsius: float) -> bool:
    """A given rating counts too, if it is about the nominal pressure of its pipe at 20 °C."""
    if not (pipe.material and pipe.wall and pipe.rating):
        return False
    outside = pipe.outer_diameter or pipe.diameter + 2 * pipe.wall
    if not (nominal := materials.rating(pipe.material, outside, pipe.wall)):
        return False
    taken, share = pipe.rating * case.weight / nominal, materials.derating(pipe.material, celsius)
    return taken > 0.9 and (share is None or share < min(0.999 * taken, 0.999))


def _small_tanks(result: Runs) -> Iterator[Finding]:
    """A valve has no governor, so only a turbine makes a tank swing ever wider."""
    if not any(device.stores for device in result.case.devices):
        return
    for tank in governed_tanks(_at_full_load(result)):
        if tank.area >= tank.least_area:
            continue
        name = tank.element.device.name
        if math.isinf(tank.least_area):
            lack = f'No area lets "{name}" meet Thoma\'s criterion'
            remedy = "Give the tunnel its friction, and check that the losses leave enough head."
        else:
            lack = (
                f'"{name}" acts as a free surface of {show(tank.area, 3)} m², which is '
                f"{show(tank.area / tank.least_area, 3)} of Thoma's area"
            )
            remedy = f"It needs over {show(tank.least_area, 3)} m², and 1.5 times that is usual."
        yield Finding(
            "assumed",
            f"{lack}. Under a governor its level would swing ever wider. This run has no "
            f"governor, so it does NOT show that. {remedy}",
            device=name,
        )


def _at_full_load(result: Runs) -> SteadyState:
    """The steady state with each turbine at the widest opening that it comes to in the run."""
    steady, devices = result.steady, list(result.case.devices)
    for index in turbines_of(steady):
        opening = devices[index].schedules["opening"]
        if (widest := float(opening.values.max())) > opening.first:
            devices[index] = devices[index].model_copy(
                update={"opening": Schedule.constant(widest)}
            )
    if tuple(devices) != result.case.devices:
        with suppress(CaseError):
            opened = replace(result.case, devices=tuple(devices))
            return nearest_state(operating_points(opened), None)
    return steady


def _low_levels(result: Runs) -> Iterator[Finding]:
    """A level below its end of the pipe holds only while a siphon stays full of water."""
    case, network = result.case, result.steady.network
    for index, element in enumerate(network.elements):
        if (level := _level_of(element)) is None:
            continue
        name, node = element.device.name, element.device.node
        depth = element.site.elevation - level
        if depth > _SAME_LEVEL and not _is_suction_lift(result, index, depth):
            yield Finding(
                "assumed",
                f'The level of "{name}" lies {show(depth, 3)} m below the pipe at {node}, and the '
                f"result ASSUMES a siphon that stays full, at {pressure_text(case, -depth)}. If "
                "the pipe ends in the air, raise the level to its end. If it goes on below the "
                "surface, carry its profile down there.",
                Spot(None, 0.0, node, 0.0),
                name,
            )


def _level_of(element: Element) -> float | None:
    """The lowest free surface (m above datum) to which a device at a node opens the line."""
    device = element.device
    if device.holds_head:
        return min((float(s.values.min()) for s in device.schedules.values()), default=None)
    if device.in_line:
        return None
    suction = getattr(device, "suction_head", None)
    return device.outlet_level(element.site) if suction is None else suction


def _is_suction_lift(result: Runs, index: int, depth: float) -> bool:
    """Whether a pump draws from a level, by a lift that the atmosphere can drive."""
    network, element = result.steady.network, result.steady.network.elements[index]
    if depth >= -result.case.vapour_head:
        return False
    if not element.device.holds_head:
        return element.device.outlet_level(element.site) is None
    return result.steady.draws[index] <= 0 and element.node in _suction_side(network)


def _suction_side(network: Network) -> set[int]:
    """The nodes that are joined to the inlet of a pump in the line, by any way but through it."""
    pumps = (e for e in network.elements if e.device.delivers and e.device.in_line)
    return {node for pump in pumps for node in network.graph.arrivals(pump.other, pump.node)}


def _high_ground(result: Runs) -> Iterator[Finding]:
    """The datum may be arbitrary, so the elevations never change the atmosphere by themselves."""
    case = result.case
    if not case.fluid.assumes_sea_level:
        return

    def thinning(elevations: Floats) -> Floats:
        """The head (m) that the atmosphere has lost at each."""
        pressures = materials.standard_atmosphere(elevations.clip(0, materials.TROPOPAUSE))
        return (materials.SEA_LEVEL - pressures) / case.weight

    envelopes = result.line_envelopes
    top = max(float(own.elevations.max()) for own in envelopes)
    lost = float(thinning(np.array(top)))
    rooms = ((e.lowest - e.elevations - boiling_head(case), e.elevations) for e in envelopes)
    would_part = any((room < thinning(at)).any() for room, at in rooms) and not result.cavities
    if lost >= _THINNER_AIR or (would_part and lost > 0):
        outcome = ", which this line would reach" * would_part
        yield Finding(
            "assumed",
            f"The line rises to {show(top)} m, and the atmosphere of sea level is ASSUMED. At that "
            f"altitude, vapour pressure is a pressure head of {show(case.vapour_head + lost, 2)} m"
            f"{outcome}, and not {show(case.vapour_head, 3)} m. Give the fluid's altitude: that of "
            "the line's highest point above the sea, whatever the datum.",
        )


def _of_materials(case: Case) -> Iterator[Finding]:
    assuming: dict[tuple[str, ...], list[Pipe]] = {}
    for pipe in case.written_pipes:
        if isinstance(pipe, Pipe) and pipe.assumptions:
            assuming.setdefault(tuple(pipe.assumptions), []).append(pipe)
    if creeping := [pipe.name for pipe in case.liquid_pipes if pipe.creep == TYPICAL]:
        yield Finding(
            "typical",
            f'The creep of "{creeping[0]}" is a TYPICAL one. It varies with the resin, its age and '
            "its temperature, and it lowers the surge. Check that the design passes without it.",
        )
    for (*others, last), pipes in assuming.items():
        what = f"{', '.join(others)} and {last} are" if others else f"{last} is"
        yield Finding(
            "estimate", f"For {_named(pipes)}, {what} ASSUMED. If yours differs, give it."
        )


def _named(pipes: list[Pipe]) -> str:
    return f'"{pipes[0].name}"' + f" and {len(pipes) - 1} more" * (len(pipes) > 1)
