"""The frequency response and the Campbell diagram, as paragraphs and tables."""

import math
from collections.abc import Iterator

import numpy as np

from ...solver.base import Measure, Message, Scale, units
from ...solver.resonance.analysis import Resonance
from ...solver.resonance.campbell import Campbell
from ...solver.resonance.crossings import Crossing
from ...solver.resonance.response import FrequencyResponse, plane_wave_limit
from ..view.scales import Scales
from .prose import PERCENT, Block, Heading, Number, Paragraph, Row, Rows
from .spreadsheet import columns_csv
from .verdict import finding_text

SPEED = Scale("Speed", "rpm", units.ROTATION.units["rpm"])
_MOST_ROWS = 16
_IMPEDANCE_UNITS = {"bar": "N s/m", "line": "Ω"}


def frequency_scale(top: float, scales: Scales) -> Scale:
    """The scale for frequencies up to some Hz."""
    found = scales.wording.scale_for(Measure.frequency(top))
    return Scale(scales.say(Message("resonance.frequency")), found.unit, found.size)


def impedance_scale(scales: Scales) -> Scale:
    name, medium = scales.say(Message("resonance.impedance")), scales.case.medium
    if not medium.is_liquid:
        return Scale(name, _IMPEDANCE_UNITS[medium.name])
    unit = "ft2" if scales.wording.system == "US" else "m2"
    return Scale(name, f"s/{unit}", 1 / units.AREA.units[unit])


def resonance_text(found: Resonance, scales: Scales) -> Iterator[Block]:
    yield from (finding_text(finding, scales) for finding in found.findings)
    yield Heading(scales.say(Message("resonance.response_title", node=found.response.node)))
    yield from response_text(found.response, scales)
    for diagram in found.diagrams:
        yield Heading(scales.say(Message("resonance.campbell_title", device=diagram.device)))
        yield from campbell_text(diagram, scales)
    yield limits_of_theory(scales)


def response_text(response: FrequencyResponse, scales: Scales) -> Iterator[Block]:
    yield from (Paragraph(scales.say(warning), "caution") for warning in response.warnings)
    if response.is_held:
        return
    top, peaks = Measure.frequency(response.frequencies[-1]), response.peaks
    highest = sorted(peaks, key=lambda peak: -(peak.impedance or math.inf))[: _MOST_ROWS // 2]
    listed = sorted({*peaks[: _MOST_ROWS // 2], *highest}) if peaks[_MOST_ROWS:] else peaks
    part = Message("resonance.some_peaks") if len(listed) < len(peaks) else None
    yield Paragraph(scales.say(Message("resonance.peaks", count=len(peaks), top=top, part=part)))
    across, up = frequency_scale(top.value, scales), impedance_scale(scales)
    damping = scales.say(Message("resonance.damping"))
    rows: Rows = [[across.title, up.title, damping]]
    for frequency, impedance, ratio in listed:
        known = impedance and up.si(units.rounded(up.shown(impedance), 4))
        size = Number(known, up) if known else scales.say(Message("resonance.no_bound"))
        rows.append([Number(frequency, across), size, _damping(ratio)])
    yield from [rows] * bool(listed)


def campbell_text(diagram: Campbell, scales: Scales) -> Iterator[Block]:
    """The crossings in and near the range of speed come first, and then the nearest others."""
    shaft = diagram.shaft
    low, high = (Measure(shaft.rated_speed * share, units.ROTATION) for share in shaft.speed_range)
    speeds = high if low == high else Message("resonance.speeds", low=low, high=high)
    count = sum(crossing.is_a_warning for crossing in diagram.crossings)
    margin = Measure.percent(diagram.margin)
    summary = Message("resonance.crossings", count=count, speeds=speeds, margin=margin)
    yield Paragraph(scales.say(summary), "caution" if count else "ink")
    yield from (Paragraph(scales.say(warning), "muted") for warning in diagram.warnings)
    nearest = sorted(diagram.crossings, key=lambda each: (not each.is_a_warning, each.separation))
    if not (listed := sorted(nearest[:_MOST_ROWS], key=diagram.speed_of)):
        return
    across = frequency_scale(max(each.frequency for each in listed), scales)
    titles = [Message("resonance.order"), Message("resonance.damping"), Message("resonance.times")]
    order, *others = map(scales.say, titles)
    swing = scales.say(Message("resonance.swing", unit=units.typeset(scales.head.unit)))
    has_sizes = listed[0].excitation.is_simulated
    rows: Rows = [[SPEED.title, order, across.title, *others, *[swing] * has_sizes, ""]]
    yield rows + [_row(each, diagram, across, scales) for each in listed]


def _row(crossing: Crossing, diagram: Campbell, across: Scale, scales: Scales) -> Row:
    endless, excitation = scales.say(Message("resonance.no_bound")), crossing.excitation
    sizes = [Number(crossing.magnification, digits=2), Number(crossing.swing, scales.head, 2)]
    remark = Message("resonance.harmless" if diagram.is_in_reach(crossing) else "resonance.outside")
    return [
        Number(diagram.speed_of(crossing), SPEED, 3),
        Number(excitation.order),
        Number(crossing.frequency, across, 3),
        _damping(crossing.damping_ratio),
        *(endless if math.isinf(n.value) else n for n in sizes[: 1 + excitation.is_simulated]),
        scales.say(Message("resonance.resonates") if crossing.is_a_warning else remark),
    ]


def _damping(ratio: float | None) -> Number | str:
    return "" if ratio is None else Number(ratio, PERCENT, 2, with_unit=True)


def limits_of_theory(scales: Scales) -> Paragraph:
    """What the linear, one-dimensional model leaves out."""
    plane = damping = None
    if limit := plane_wave_limit(scales.case):
        plane = Message(
            "resonance.plane_below", limit=Measure.frequency(limit[0], 2), pipe=limit[1]
        )
        damping = (
            Message("resonance.steady_friction") if scales.case.run.friction != "unsteady" else None
        )
    return Paragraph(scales.say(Message("resonance.theory", plane=plane, damping=damping)), "muted")


def response_csv(response: FrequencyResponse, scales: Scales, mark: str = ".") -> bytes:
    across, up = frequency_scale(0, scales), impedance_scale(scales)
    columns = {
        across.title: response.frequencies,
        up.title: up.shown(np.abs(response.impedances)),
        scales.say(Message("resonance.phase")): np.angle(response.impedances, deg=True),
    }
    return columns_csv(columns, mark=mark)
