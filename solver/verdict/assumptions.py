"""Findings on what the model takes for granted about a case, which may not be true of the plant."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base import CaseError, Floats, Key, Measure, Message, units
from ..case.model import Case
from ..curves.schedule import Schedule
from ..modes.point_stability import grows
from ..network.draining_legs import legs_of
from ..network.model import Element, Network
from ..results.envelope import Spot, separation_head
from ..results.finding import Finding
from ..results.runs import Runs
from ..schema import materials, strength
from ..schema.creep import TYPICAL
from ..schema.pipe import Pipe
from ..schema.tables import ROOM_TEMPERATURE
from ..steady import SteadyState, fill_heads, nearest_state, operating_points
from .slam_doubts import slam_doubts
from .thoma import governed_tanks, turbines_of

_THINNER_AIR = 0.5  # m of water that the atmosphere has lost at about 410 m above sea level
_SAME_LEVEL = 0.1  # m, by which a typed level may differ from a surveyed one
_SAME_PRESSURE = 0.01  # m


def assumptions(runs: Runs) -> Iterator[Finding]:
    if not runs.case.medium.is_liquid:
        return
    yield from _unused_fill_pressures(runs)
    yield from slam_doubts(runs)
    yield from _warm_plastics(runs.case)
    yield from _codes_without_a_figure(runs.case)
    yield from _tanks_below_thoma(runs)
    yield from _siphons(runs)
    yield from _unsealed_outfalls(runs)
    yield from _high_ground(runs)
    yield from _free_gas(runs)
    yield from _material_values(runs.case)


def _free_gas(runs: Runs) -> Iterator[Finding]:
    """Gas moves the peaks both ways, and a plant may have it on one day and not on the next."""
    if runs.case.fluid.is_gassy and runs.steady.can_separate:
        share = Measure.percent(runs.case.fluid.free_gas)
        yield Finding("assumed", Message("assumed.free_gas", share=share, key=Key("free_gas")))


def _unused_fill_pressures(runs: Runs) -> Iterator[Finding]:
    steady = runs.steady
    for index, head in fill_heads(steady.network).items():
        vessel = steady.network.elements[index]
        if abs(steady.heads[vessel.node] - head) > _SAME_PRESSURE:
            name = vessel.device.name
            pressure = Measure.pressure(steady.heads[vessel.node] - vessel.site.elevation)
            message = Message("finding.idle_fill_pressure", device=name, pressure=pressure)
            yield Finding("ignored", message, device=name)


def _warm_plastics(case: Case) -> Iterator[Finding]:
    """One finding for each material, with the figures of its first pipe."""
    kelvins, warm = case.fluid.temperature, dict[tuple[str | None, bool], list[Pipe]]()
    for pipe in case.written_pipes:
        if isinstance(pipe, Pipe) and _is_rated_too_cold(case, pipe):
            warm.setdefault((pipe.material, "rating" in pipe.model_fields_set), []).append(pipe)
    for (material, is_given), pipes in warm.items():
        rating, derating = pipes[0].rating or 0.0, strength.derating(material, kelvins)
        left = Message("assumed.past_the_tables")
        if not derating.is_past_the_table:
            share, derated = derating.share, Measure.pressure(derating.share * rating)
            left = Message("assumed.derated", share=Measure(share, digits=2), rating=derated)
        message = Message(
            "assumed.warm_plastic" if is_given else "assumed.hot_plastic",
            pipes=_named(pipes),
            rating=Measure.pressure(rating),
            rated_at=ROOM_TEMPERATURE,
            temperature=Measure(kelvins, units.TEMPERATURE, 3),
            left=left,
        )
        yield Finding("assumed", message, undermines=("max_pressure",))


def _is_rated_too_cold(case: Case, pipe: Pipe) -> bool:
    """Whether a plastic's rating seems to be that for a colder liquid.

    A given one does if it is about the nominal rating for 20 °C, or if no wall tells what that is.
    """
    share, is_past_the_table = strength.derating(pipe.material, case.fluid.temperature)
    if not pipe.rating or share > 0.999:
        return False
    if "rating" not in pipe.model_fields_set:
        return is_past_the_table
    taken = pipe.rating * case.weight / nominal if (nominal := pipe.nominal_rating) else 1.0
    return 0.999 * taken > share and (taken > 0.9 or is_past_the_table)


def _codes_without_a_figure(case: Case) -> Iterator[Finding]:
    """A code's allowance may depend on a material that it does not know, or that is not given."""
    lacking: dict[str, list[Pipe]] = {}
    for pipe in case.written_pipes:
        if isinstance(pipe, Pipe) and pipe.code and pipe.rating and not pipe.surge_rating:
            by_material = len(strength.quoted("codes")[pipe.code]) > 1
            if not strength.allowance(pipe.code, pipe.material) or (
                by_material and not pipe.material
            ):
                lacking.setdefault(pipe.code, []).append(pipe)
    for code, pipes in lacking.items():
        yield Finding("estimate", Message("assumed.no_allowance", code=code, pipes=_named(pipes)))


def _tanks_below_thoma(runs: Runs) -> Iterator[Finding]:
    """Only a turbine's governor makes a tank swing ever wider. A valve has none.

    Where each governor is given, the modes decide, and Thoma's area only explains a failure.
    """
    if not any(device.storage for device in runs.case.devices):
        return
    if all(device.controlled for device in runs.case.devices if device.generating):
        last = runs.duration_check and runs.duration_check.last_state
        if not any(grows(state) for state in (runs.steady, last) if state):
            return
    for tank in governed_tanks(_full_load_state(runs)):
        if tank.area >= tank.least_area:
            continue
        name = tank.element.device.name
        message = Message("assumed.no_thoma_area", device=name)
        if math.isfinite(tank.least_area):
            area, least = Measure(tank.area, units.AREA, 3), Measure(tank.least_area, units.AREA, 3)
            share = Measure(tank.area / tank.least_area, digits=3)
            message = Message(
                "assumed.below_thoma", device=name, area=area, share=share, least=least
            )
        yield Finding("assumed", message, device=name, undermines=("stability",))


def _full_load_state(runs: Runs) -> SteadyState:
    """The steady state with each turbine at the widest opening that it is given or ends at."""
    steady, devices = runs.steady, list(runs.case.devices)
    last = runs.duration_check and runs.duration_check.last_state
    for index in turbines_of(steady):
        opening = devices[index].schedules["opening"]
        widest = float(opening.values.max())
        if devices[index].controlled:
            widest = (last or steady).controls[index].law.setting
        if widest > opening.first:
            opened = {"opening": Schedule.constant(widest)}
            devices[index] = devices[index].model_copy(update=opened)
    if tuple(devices) != runs.case.devices:
        with suppress(CaseError):
            return nearest_state(operating_points(replace(runs.case, devices=tuple(devices))), None)
    return steady


def _siphons(runs: Runs) -> Iterator[Finding]:
    """A level below its end of the pipe holds only while a siphon stays full of water."""
    network = runs.steady.network
    for index, element in enumerate(network.elements):
        if (level := _free_surface(element)) is None:
            continue
        name, node = element.device.name, element.device.node
        depth = element.site.elevation - level
        if depth > _SAME_LEVEL and not _is_suction_lift(runs, index, depth):
            below, head = Measure.length(depth, 3), Measure.pressure(-depth)
            receives = element.device.holds_head and runs.steady.outflows[index] >= 0
            remedy = Message("assumed.use_an_outfall" if receives else "assumed.raise_the_level")
            said = {"device": name, "depth": below, "node": node, "pressure": head}
            message = Message("assumed.siphon", **said, remedy=remedy)
            yield Finding("assumed", message, Spot.at_node(node, 0.0), name)


def _unsealed_outfalls(runs: Runs) -> Iterator[Finding]:
    """A pipe that is level or falls to an open end empties under air that runs along its crown.

    A run keeps it full, unless an air valve at its top lets it drain.
    """
    network = runs.steady.network
    vented = {element.node for element in network.elements if element.device.admits_air}
    for index, element in enumerate(network.elements):
        crest = element.device.held_level(element.site) if element.device.spills else None
        if not crest or runs.leading.outflows[index].min() > 0:
            continue
        for leg in (leg for leg in legs_of(network) if leg.node == element.node and not leg.before):
            pipe, levels = (
                network.pipes[leg.pipe],
                network.centrelines[leg.pipe].seen_from(leg.side)[1],
            )
            is_sealed = min(levels[:2]) < crest.first - _SAME_LEVEL or levels[1] < levels[0]
            if not (is_sealed or vented & {pipe.start, pipe.end}):
                name = element.device.name
                message = Message("assumed.stays_full", device=name, pipe=pipe.whole)
                yield Finding("assumed", message, Spot.at_node(element.device.node, 0.0), name)


def _free_surface(element: Element) -> float | None:
    """The lowest free surface (m above datum) to which a device at a node opens the line."""
    device = element.device
    if level := device.held_level(element.site):
        return float(level.values.min())
    if device.in_line:
        return None
    if (suction := getattr(device, "suction_head", None)) is not None:
        return suction
    return device.orifice_law.outlet_level(element.site) if device.orifice_law else None


def _is_suction_lift(runs: Runs, index: int, depth: float) -> bool:
    """Whether the level is a pump's suction level, with a lift that the atmosphere can drive."""
    network, element = runs.steady.network, runs.steady.network.elements[index]
    if depth >= -runs.case.vapour_head:
        return False
    if not element.device.holds_head:
        return not element.device.orifice_law
    return runs.steady.outflows[index] <= 0 and element.node in _suction_side(network)


def _suction_side(network: Network) -> set[int]:
    """The nodes that are joined to the inlet of a pump in the line, by any way but through it."""
    pumps = (e for e in network.elements if e.device.pumping and e.device.in_line)
    return {node for pump in pumps for node in network.graph.arrivals(pump.other, pump.node)}


def _high_ground(runs: Runs) -> Iterator[Finding]:
    """The datum may be arbitrary, so the elevations never change the atmosphere by themselves."""
    case = runs.case
    if not case.fluid.assumes_sea_level:
        return

    def atmosphere_lost(elevations: Floats) -> Floats:
        """The head (m) by which the atmosphere at each elevation is below that at sea level."""
        pressures = materials.standard_atmosphere(elevations.clip(0, materials.TROPOPAUSE))
        return (materials.SEA_LEVEL - pressures) / case.weight

    envelopes = runs.line_envelopes
    top = max(float(envelope.elevations.max()) for envelope in envelopes)
    lost = float(atmosphere_lost(np.array(top)))
    rooms = ((e.lowest - e.elevations - separation_head(case), e.elevations) for e in envelopes)
    is_near = any((room < atmosphere_lost(at)).any() for room, at in rooms)
    would_separate = is_near and not runs.cavities
    if lost >= _THINNER_AIR or (would_separate and lost > 0):
        message = Message(
            "assumed.sea_level_decides" if would_separate else "assumed.sea_level",
            top=Measure.length(top),
            there=Measure.head(case.vapour_head + lost, 2),
            taken=Measure.head(case.vapour_head, 3),
        )
        yield Finding("assumed", message, undermines=("separation",) if would_separate else ())


def _material_values(case: Case) -> Iterator[Finding]:
    by_values: dict[tuple[Message, ...], list[Pipe]] = {}
    for pipe in case.written_pipes:
        if isinstance(pipe, Pipe) and pipe.assumed:
            by_values.setdefault(pipe.assumed, []).append(pipe)
    if creeping := [pipe.name for pipe in case.liquid_pipes if pipe.creep == TYPICAL]:
        yield Finding("typical", Message("assumed.typical_creep", pipe=creeping[0]))
    for values, pipes in by_values.items():
        names = _named(pipes)
        message = Message("assumed.of_material", pipes=names, values=values, count=len(values))
        yield Finding("estimate", message)


def _named(pipes: list[Pipe]) -> Message:
    return Message("assumed.pipes", first=pipes[0].name, count=len(pipes) - 1)
