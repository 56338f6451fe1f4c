"""The solver's criteria as a table, with no code for any particular one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...solver import Result
from ...solver.criteria.criterion import Assessment
from ...solver.studies.whole_design import WholeDesign
from ..view.scales import Scales
from .prose import Block, Number, Paragraph, Row, Rows, sentence
from .summary import place_name

STATUSES = {"met": "met", "not_met": "NOT MET", "not_checked": "not checked"}
_HEADING = "Criterion", "Status", "Value", "Limit", "Margin", "Where"
_FEW = 3


class CriterionRow(NamedTuple):
    assessment: Assessment
    scenario: str
    scales: Scales
    """The scales of that scenario, which may have its own liquid."""

    @property
    def source(self) -> str:
        return sentence(self.scales.say(self.assessment.source))

    @property
    def unchecked(self) -> str:
        """Why the criterion does not count as met, or what else it leaves open if it fails."""
        found = self.assessment
        reasons = found.omissions if found.status == "not_met" else found.unchecked
        return "; ".join(map(self.scales.say, dict.fromkeys(reasons)))

    @property
    def condition(self) -> str:
        return "" if self.is_alike_in_all else self.scales.say(self.assessment.condition)

    @property
    def notes(self) -> tuple[str, str, str]:
        """What was not checked, the corner of the ranges and the source. Each may be empty."""
        unchecked, source = self.unchecked, self.source.removesuffix(".")
        corner = self.condition and f"It is worst {self.condition}."
        return unchecked and f"Not checked: {unchecked}.", corner, source and f"{source}."

    @property
    def cells(self) -> Row:
        """The value and the margin take the unit of the limit, so that all can be compared."""
        found, scales = self.assessment, self.scales
        measures = found.value, found.limit, found.room
        scale = next((scales.wording.scale_for(m) for m in measures[1::-1] if m), None)
        numbers = (
            Number(m.value, scale, m.digits, with_unit=True) if m and scale else ""
            for m in measures
        )
        spot, bound = found.spot, found.bound
        where = found.device or (place_name(spot, scales) if spot else "")
        if spot and spot.node and spot.pipe and bound and len({*bound.heads}) > 1:
            where += f' in "{spot.pipe}"'  # the pipes that meet there may have different limits
        return [scales.say(found.title), STATUSES[found.status], *numbers, where]

    @property
    def circumstances(self) -> str:
        """The scenario, unless the criterion has no value and is met in all."""
        if self.is_alike_in_all:
            return ""
        return self.scenario or "within the ranges" * bool(self.condition)

    @property
    def is_alike_in_all(self) -> bool:
        return self.assessment.status == "met" and not self.assessment.value


@dataclass(frozen=True)
class CriteriaTable:
    """Sources, corners and the reasons why a criterion is not checked are too long for a column.

    So the `rows` point to numbered `notes`, and only a spreadsheet has them in its cells.
    """

    criteria: list[CriterionRow]

    @property
    def rows(self) -> Rows:
        rows = self._without_notes()
        has_sources = any(each.source for each in self.criteria)
        rows[0] += ["Source"] * has_sources
        for row, each in zip(rows[1:], self.criteria, strict=True):
            unchecked, corner, source = (self._marks.get(note, "") for note in each.notes)
            row[1] = f"{row[1]} {unchecked}".strip()
            row[-1] = f"{row[-1]} {corner}".strip()
            row += [source] * has_sources
        return rows

    @property
    def notes(self) -> list[Paragraph]:
        lines = "\n".join(f"{mark} {note}" for note, mark in self._marks.items())
        return [Paragraph(lines, "muted")] * bool(lines)

    @property
    def blocks(self) -> list[Block]:
        return [self.rows, *self.notes]

    @property
    def for_spreadsheet(self) -> Rows:
        rows = self._without_notes()
        rows[0] += [self.criteria[0].scales.time.title, "Corner", "Source", "Not checked"]
        for row, each in zip(rows[1:], self.criteria, strict=True):
            time = Number(spot.time, each.scales.time, 3) if (spot := each.assessment.spot) else ""
            row += [time, each.condition, each.source, each.unchecked]
        return rows

    def _without_notes(self) -> Rows:
        is_named = any(each.circumstances for each in self.criteria)
        rows = (each.cells + [each.circumstances] * is_named for each in self.criteria)
        return [[*_HEADING, *["Scenario"] * is_named], *rows]

    @cached_property
    def _marks(self) -> dict[str, str]:
        """The mark of each note, in the order of reading. Criteria share a note that is alike."""
        notes = dict.fromkeys(note for each in self.criteria for note in each.notes if note)
        return {note: f"[{number}]" for number, note in enumerate(notes, 1)}


def of_result(result: Result, scales: Scales) -> CriteriaTable:
    return CriteriaTable([CriterionRow(assessment, "", scales) for assessment in result.criteria])


def of_design(design: WholeDesign, scales: Scales) -> CriteriaTable:
    """Each criterion in the design scenario that is worst for it."""
    has_several = len(design.outcomes) > 1
    rows = [
        CriterionRow(
            assessment, name * has_several, scales.for_case(design.case_of(assessment, name))
        )
        for assessment, name in design.criteria
    ]
    return CriteriaTable(rows)


def remarks(design: WholeDesign, scales: Scales) -> Iterator[str]:
    """Sentences to go with the table, which has room for only one of the pipes' limits."""
    yield "Each criterion is given where its margin is least."
    if design.ranges and not design.ranges.binds:
        met = {own.name for own, _ in design.criteria if own.status != "not_met"}
        within = (own for own, _ in design.ranges.criteria if own.status == "not_met")
        if titles := [scales.say(own.title).lower() for own in within if own.name in met]:
            yield f"These are as entered. Not met within the usual ranges: {', '.join(titles)}."
    for assessment, scenario in design.criteria:
        case, bound = design.results[scenario].case, assessment.bound
        pipes: dict[float, dict[str, None]] = {}
        for pipe, limit in zip(case.pipes, bound.heads if bound else (), strict=False):
            if limit is not None:
                pipes.setdefault(limit, {})[pipe.whole] = None
        if len(pipes) < 2:
            continue
        text = scales.for_case(case).gauge.text
        if len(pipes) > _FEW or any(len(names) > _FEW for names in pipes.values()):
            limits = f"{text(min(pipes))} to {text(max(pipes))}, by pipe"
        else:
            limits = "; ".join(f"{text(h)} in {', '.join(pipes[h])}" for h in sorted(pipes))
        yield f"{scales.say(assessment.title)}: the limit is {limits}."
