"""The values of a case that can be used, but are probably not what was meant."""

import math
from collections.abc import Iterator
from functools import cache

from ..base import units
from ..case.model import Case
from ..schema.fields import Doubt, Quantity, Site, Table, kind_of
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
    yield from _unfed_tanks(case, steady)
    for pipe, flow in zip(case.liquid_pipes, steady.flows, strict=False):
        if abs(flow) > _FASTEST * pipe.area:
            yield (
                f'Check pipe "{pipe.whole}", diameter: the steady flow has '
                f"{units.show(abs(flow) / pipe.area, 3)} m/s in it. A bare flow is in m³/s."
            )
            break


def _unfed_tanks(case: Case, steady: SteadyState) -> Iterator[str]:
    """A tank takes its level from the line, which a shut or one-way valve does not pass on."""
    network = steady.network
    tanks = [e for e in network.elements if e.device.stores]
    set_by_line = joined_to_a_level(steady) if tanks else set()
    for tank in tanks:
        if tank.node not in set_by_line:
            yield (
                f'Check device "{tank.device.name}": its level is not given, and the valve before '
                "it keeps the line from setting it. It starts at a guess of "
                f"{units.show(steady.heads[tank.node])} m. For a one-way tank, use a feed_tank."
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
