"""The volumes, the levels and the pressures by which a vessel is ordered."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...base import Measure, Message, Role, units
from . import WATER_RESERVE
from .supply import Service, Services, Stipulation

_DESIGN_MARGIN = 0.1
_TEST_FACTOR = 1.43  # of the Pressure Equipment Directive, as recalled


def vessel_volumes(
    services: Services, shell: float | None, is_bladder: bool
) -> Iterator[Stipulation]:
    """Without a `shell` (m³), the levels are those in the least that will do.

    A bladder's gas fills a share of any shell, so no other total volume follows from its run.
    """

    def free_air(run: Service) -> float:
        return run.history.readings[0] * (1 + run.pressures[0] / run.history.site.atmosphere)

    def extreme_gas(key: str, title: Message, side: int) -> Stipulation:
        if side > 0:
            return services.most(key, title, units.VOLUME, lambda r: r.history.readings.max())
        return services.least(key, title, units.VOLUME, lambda r: r.history.readings.min())

    most = extreme_gas("max_gas_volume", Message("specification.max_gas_volume"), 1)
    least = extreme_gas("min_gas_volume", Message("specification.min_gas_volume"), -1)
    needed = replace(most.value, value=most.value.value / (1 - WATER_RESERVE))
    if not is_bladder:
        rule = Message("specification.by_reserve", reserve=Measure.percent(WATER_RESERVE))
        yield most.derived("needed_volume", Message("specification.needed_volume"), needed, rule)
    entered = services.runs[0]
    gas = Measure(float(entered.history.readings[0]), units.VOLUME)
    governs = entered.scenario if is_bladder else None
    steady = Stipulation("gas_volume", Message("specification.gas_volume"), gas, governs)
    yield from (steady, least, most)
    for key, title, own in (
        ("steady_fill", Message("specification.steady_fill"), steady),
        ("max_fill", Message("specification.max_fill"), least),
        ("min_fill", Message("specification.min_fill"), most),
    ):
        share = max(1 - own.value.value / (shell or needed.value), 0.0)
        level = Measure(share, Role.PERCENT, 3, side=-own.value.side)  # pyright: ignore
        yield own.derived(key, title, level, Message("specification.by_share"))
    if not is_bladder:
        yield services.most("free_air", Message("specification.free_air"), units.VOLUME, free_air)


def vessel_pressures(services: Services) -> Iterator[Stipulation]:
    title, highest = Message("specification.steady_pressure"), services.highest_pressure()
    yield services.most("steady_pressure", title, Role.PRESSURE_HEAD, lambda run: run.pressures[0])
    yield from (services.lowest_pressure(), highest)
    title = Message("specification.shut_off_pressure")
    if math.isfinite(services.runs[0].shut_off):
        shut_off = services.most(
            "shut_off_pressure", title, Role.PRESSURE_HEAD, lambda r: r.shut_off
        )
        yield shut_off
        highest = max(highest, shut_off, key=lambda each: each.value.value)
    design = replace(highest.value, value=(1 + _DESIGN_MARGIN) * highest.value.value)
    rule = Message("specification.by_design_margin", margin=Measure.percent(_DESIGN_MARGIN))
    yield highest.derived("design_pressure", Message("specification.design_pressure"), design, rule)
    test = replace(design, value=_TEST_FACTOR * design.value)
    rule = Message("specification.by_pressure_directive", factor=Measure(_TEST_FACTOR))
    yield highest.derived("test_pressure", Message("specification.test_pressure"), test, rule)
