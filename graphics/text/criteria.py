"""The solver's criteria as a table, with no code for any particular one."""

from collections.abc import Iterator

from ...solver import Result
from ...solver.criteria.criterion import Assessment
from ...solver.studies.whole_design import WholeDesign
from ..view.scales import Scales
from .prose import Number, Row, Rows
from .summary import place_name

STATUSES = {"met": "met", "not_met": "NOT MET", "not_checked": "not checked"}
_HEADING = "Criterion", "Status", "Value", "Limit", "Where"
_FEW = 3


def of_result(result: Result, scales: Scales) -> Rows:
    return [[*_HEADING], *(_row(assessment, scales) for assessment in result.criteria)]


def of_design(design: WholeDesign, scales: Scales, for_spreadsheet: bool = False) -> Rows:
    """Each criterion in the design scenario that is worst for it."""
    has_several = len(design.outcomes) > 1
    rows: Rows = [[*_HEADING, *["Scenario"] * has_several]]
    rows[0] += [scales.time.title, "Not checked"] * for_spreadsheet
    for assessment, scenario in design.criteria:
        local = scales.for_case(design.results[scenario].case)
        is_alike_in_all = assessment.status == "met" and not assessment.value
        rows.append(_row(assessment, local) + ["" if is_alike_in_all else scenario] * has_several)
        if for_spreadsheet:
            time = Number(assessment.spot.time, scales.time, 3) if assessment.spot else ""
            rows[-1] += [time, "; ".join(map(local.say, assessment.unchecked))]
    return rows


def remarks(design: WholeDesign, scales: Scales) -> Iterator[str]:
    """Sentences to go with the table, which has room for only one of the pipes' limits."""
    yield "Each criterion is given where its margin is least."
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


def _row(assessment: Assessment, scales: Scales) -> Row:
    """One criterion. Its value takes the unit of its limit, so that the two can be compared."""
    measures, spot = (assessment.value, assessment.limit), assessment.spot
    scale = next((scales.wording.scale_for(m) for m in measures[::-1] if m), None)
    numbers = (
        Number(m.value, scale, m.digits, with_unit=True) if m and scale else "" for m in measures
    )
    where = assessment.device or (place_name(spot, scales) if spot else "")
    if spot and spot.node and spot.pipe and assessment.bound and len({*assessment.bound.heads}) > 1:
        where += f' in "{spot.pipe}"'  # the pipes that meet there may have different limits
    return [scales.say(assessment.title), STATUSES[assessment.status], *numbers, where]
