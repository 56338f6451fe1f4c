"""The forces on bends and legs as tables, their notes, and their histories as CSV."""

from collections.abc import Iterator, Sequence

from ...solver.base import Floats, Measure, Message, Progress, Scale, first_of, silent, units
from ...solver.forces.records import BendLoad, Forces, LegLoad, PipeLoad
from ...solver.schema.bend import Bend
from ...solver.studies.design_forces import DesignForces, WorstLoad
from ..view.scales import Scales
from .prose import Block, Heading, Number, Paragraph, Row, Rows
from .spreadsheet import columns_csv

_DEGREES = Scale("Angle", "deg", units.ANGLE.units["deg"])
_DIGITS = 3


def force_scale(scales: Scales, name: str = "Force") -> Scale:
    return scales.of(name, units.FORCE)


def load_name(load: BendLoad | LegLoad) -> str:
    if isinstance(load, BendLoad):
        return load.bend.name
    return f"{load.first.name} to {load.second.name}" + ", not resolved" * (not load.is_resolved)


def bend_places(bends: Sequence[Bend], scales: Scales) -> Rows:
    chainage = scales.of("Chainage", units.LENGTH)
    rows: Rows = [["Bend", "Pipe", chainage.title, _DEGREES.title]]
    return rows + [
        [b.name, b.on, Number(b.chainage, chainage, 5), Number(b.angle, _DEGREES, 3)] for b in bends
    ]


def bend_rows(
    worst: Sequence[WorstLoad[BendLoad]], scales: Scales, with_scenario: bool = False
) -> Rows:
    heading, *rows = bend_places([load.bend for load, _ in worst], scales)
    force = force_scale(scales)
    heading += [f"Steady ({force.unit})", *_peak_titles(scales), f"Lowest ({force.unit})"]
    for row, (load, scenario) in zip(rows, worst, strict=True):
        steady, lowest = (Number(value, force, _DIGITS) for value in (load.steady, load.lowest))
        row += [steady, *_peak(load, scales), lowest, *[scenario] * with_scenario]
    return [[*heading, *["Scenario"] * with_scenario], *rows]


def leg_rows(
    worst: Sequence[WorstLoad[LegLoad]], scales: Scales, with_scenario: bool = False
) -> Rows:
    length = scales.of("Length", units.LENGTH)
    rows: Rows = [["From", "To", length.title, *_peak_titles(scales), "Resolved", "Towards"]]
    rows[0] += ["Scenario"] * with_scenario
    for load, scenario in worst:
        row: Row = [load.first.name, load.second.name, Number(load.length, length)]
        row += [*_peak(load, scales), "yes" if load.is_resolved else "NO"]
        rows.append([*row, load.towards.name if load.peak else "", *[scenario] * with_scenario])
    return rows


def _peak_titles(scales: Scales) -> Row:
    return [force_scale(scales, "Peak").title, "Time (s)"]


def _peak(load: PipeLoad, scales: Scales) -> Row:
    force = force_scale(scales)
    low, high = (force.number(value, _DIGITS) for value in (load.least_peak, load.peak))
    peak = Number(load.peak, force, _DIGITS, prefix=f"{low} to " * (low != high))
    return [peak, Number(load.time, digits=_DIGITS)]


def cautions(found: DesignForces) -> Iterator[Message]:
    """What the reader must know before relying on these very figures."""
    governing = found.scenarios[found.governing]
    if found.incomplete:
        yield Message("forces.incomplete", scenarios=found.incomplete)
    if found.doubted:
        yield Message("forces.doubted", scenarios=found.doubted)
    if found.unseen_slams:
        yield Message("forces.without_slam", valves=first_of(found.unseen_slams))
    if not all(load.is_resolved for load, _ in found.legs):
        reach = max(forces.reach for forces in found.scenarios.values())
        yield Message("forces.not_resolved", reach=Measure.length(reach, 2))
    for names in governing.undecided[:3]:
        yield Message("forces.undecided", bends=first_of(names))
    if any(result.collapse is not None for result in found.results.values()):
        yield Message("forces.after_collapse")


def history_cautions(found: DesignForces) -> Iterator[Message]:
    """The same, for one who has only the histories of the governing scenario."""
    yield from cautions(found)
    if len(found.results) > 1:
        others = {name: None for _, name in (*found.bends, *found.legs) if name != found.governing}
        yield Message(
            "forces.of_scenario", scenario=found.governing, others=[*others], count=len(others)
        )


def notes(found: DesignForces, scales: Scales) -> Iterator[Paragraph]:
    yield from (Paragraph(scales.say(message), "caution") for message in cautions(found))
    yield Paragraph(scales.say(Message("forces.basis")), "muted")


def forces_text(found: DesignForces, scales: Scales) -> Iterator[Block]:
    has_several = len(found.results) > 1
    yield from (Heading("Thrust on bends"), bend_rows(found.bends, scales, has_several))
    if found.legs:
        yield Heading("Unbalanced force on straight legs")
        yield leg_rows(found.legs, scales, has_several)
    yield from notes(found, scales)


def force_columns(forces: Forces, scales: Scales) -> dict[str, Floats]:
    """The time, and then a column for each leg and bend. A heading gives the unit and the sign."""
    force, columns = force_scale(scales), {"Time (s)": forces.times}
    for leg in forces.legs:
        title = f"Leg {leg.first.name} to {leg.second.name}"
        title += f" of {scales.say(Measure.length(leg.length))}" * any(
            known.startswith(f"{title} (") for known in columns
        )
        sign = f"positive towards {leg.second.name}" + " - not resolved" * (not leg.is_resolved)
        columns[f"{title} ({force.unit}) {sign}"] = force.shown(leg.history)
    for load in forces.bends:
        title = f"Bend {load.bend.name} ({force.unit}) positive outwards"
        columns[title] = force.shown(load.history)
    return columns


def forces_csv(
    forces: Forces, scales: Scales, progress: Progress = silent, mark: str = "."
) -> bytes:
    return columns_csv(force_columns(forces, scales), progress, mark)
