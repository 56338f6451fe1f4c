"""The values of a case that can be used, but are probably not what was meant."""

import math
from collections.abc import Iterator
from functools import cache

from ..base import units
from ..case.model import Case
from ..devices.storage import Storage
from ..schema.fields import Doubt, Quantity, Site, Table, kind_of
from ..schema.pipe import Pipe
from ..steady import SteadyState, joined_to_a_level

_FASTEST = 30.0  # m/s


def doubts(case: Case, steady: SteadyState) -> Iterator[str]:
    """Each names its table and its key."""
    tables: list[tuple[str, Table, Site]] = [("run", case.run, case.site())]
    tables += [("limits", case.limits, case.site())]
    tables += [("fluid", case.fluid, case.site())] if case.medium.is_liquid else []
    tables += [(f'pipe "{pipe.name}"', pipe, case.site()) for pipe in case.written_pipes]
    tables += [(f'device "{d.name}"', d, case.site_of(d)) for d in case.devices]
    for name, table, site in tables:
        for key, text in _of_table(table, site):
            yield f"Check {name}, {key}: {text}"
    yield from _too_steep(case)
    yield from _unset_heads(steady) if case.medium.is_liquid else ()
    for pipe, flow in zip(case.liquid_pipes, steady.flows, strict=False):
        if abs(flow) > _FASTEST * pipe.area:
            yield (
                f'Check pipe "{pipe.whole}", diameter: the steady flow has '
                f"{units.show(abs(flow) / pipe.area, 3)} m/s in it. A bare flow is in m³/s."
            )
            break


def _too_steep(case: Case) -> Iterator[str]:
    """A pipe cannot fall by more than its length. It matters if a hundredth of the line is lost."""
    pipes = [pipe for pipe in case.written_pipes if isinstance(pipe, Pipe)]
    trifle = 0.01 * sum(pipe.length for pipe in pipes)
    for pipe in pipes:
        fall = abs(case.elevations[pipe.start] - case.elevations[pipe.end])
        if not pipe.profile and fall > pipe.length + trifle:
            yield (
                f'Check pipe "{pipe.name}", length: it is {units.show(pipe.length)} m, but its '
                f"ends are {units.show(fall)} m apart in height. Give the length along its axis, "
                "or check the elevations of its nodes."
            )


def _unset_heads(steady: SteadyState) -> Iterator[str]:
    """A tank takes its level from the line, which a shut or one-way valve does not pass on.

    Nor does a relief valve set the pressure of a closed circuit.
    """
    elements = steady.network.elements
    stores = [(e.device, e) for e in elements if isinstance(e.device, Storage)]
    tanks = [(tank, element) for tank, element in stores if not tank.has_own_level]
    is_open = any(e.device.holds_head for e in elements)
    if is_open and not tanks:
        return
    set_by_line = joined_to_a_level(steady, by_drains=False)
    for tank, element in tanks:
        if element.node in set_by_line or tank.fill_head(element.site) is not None:
            continue
        cause = "the valve before it keeps the line from setting it"
        remedy = "For a one-way tank, use a feed_tank."
        if not set_by_line:
            cause, remedy = "nothing in the line sets it", "For a header tank, use a reservoir."
        yield (
            f'Check device "{tank.name}": its level is not given, and {cause}. It starts at a '
            f"guess of {units.show(steady.heads[element.node])} m. "
            + ("Give its fill_pressure." if tank.can_be_filled else remedy)
        )
    if not (set_by_line or tanks) and steady.flows.any():
        yield (
            "Check the line: nothing sets its steady pressure, so it starts where a valve is "
            "about to open. Add a reservoir, or for a closed circuit, an air_vessel with a "
            "fill_pressure."
        )


def _of_table(table: Table, site: Site) -> Iterator[Doubt]:
    for key, kind in _bounded(type(table)).items():
        value, (low, high) = getattr(table, key), kind.plausible
        if key in table.model_fields_set and value is not None and not low <= value <= high:
            si = units.typeset(kind.dimension.si)
            remedy = f"Is its unit right? A bare number is in {si}." if si else "Is it right?"
            amount = f"{units.show(value)} {si}".strip()
            yield Doubt(
                key, f"{amount} is implausibly {'low' if value < low else 'high'}. {remedy}"
            )
    for key, part in vars(table).items():
        if isinstance(part, Table):
            yield from (Doubt(f"{key}, {own}", text) for own, text in _of_table(part, site))
    yield from table.doubts(site)


@cache
def _bounded(model: type[Table]) -> dict[str, Quantity]:
    kinds = {key: kind_of(model, key) for key in model.keys() if key != "kind"}  # noqa: SIM118
    return {
        key: kind
        for key, kind in kinds.items()
        if isinstance(kind, Quantity) and kind.plausible != (-math.inf, math.inf)
    }
