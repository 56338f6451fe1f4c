"""Scenarios side by side, in words and a table."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...solver import Case, CaseError
from ...solver.base import Wording
from ...solver.base.units import show, typeset
from ...solver.case.load_cases import loadings
from ...solver.schema.scenario import BASE, EVERY, RECURRENCE, Scenario
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.scenario_outcome import Outcome, height_of
from ..view.scales import Scales, key_words, written_on_show
from . import summary, verdict, whole_design
from .prose import Block, Heading, Number, Paragraph, Row, Rows, sentence


def heading(scales: Scales) -> list[str]:
    unit = f" ({typeset(scales.gauge.unit)})" if scales.case.medium.is_liquid else ""
    return ["Scenario", f"Highest{unit}", f"Lowest{unit}", f"Margin{unit}", "Verdict"]


def figures(outcome: Outcome, study: DesignCheck, scales: Scales) -> Row:
    """A scenario's extremes of pressure and its least margin, within any ranges that bind."""
    if not (result := outcome.result):
        return ["", "", ""]
    corners = _corners(outcome, study) if study.case.uncertainty else []
    results = [result, *(own.result for own in corners if own.result)]
    worst = (max(results, key=partial(height_of, f"{side}_pressure")) for side in summary.SIDES)
    extremes = [*map(summary.extreme_value, worst, (scales, scales), summary.SIDES)]
    if not result.case.medium.is_liquid:
        return [*(number for number, _ in extremes), ""]
    margins = [own.judgement.margin for own in results if own.judgement.margin is not None]
    bare = (replace(number, digits=3, with_unit=False) for number, _ in extremes)
    return [*bare, Number(min(margins), scales.for_case(result.case).gauge, 3) if margins else ""]


def word(outcome: Outcome, study: DesignCheck) -> str:
    if not outcome.design:
        return f"{outcome.verdict} (for comparison)"
    text, worst = outcome.verdict.upper(), _worst_word(outcome, study)
    if worst != outcome.verdict and study.case.uncertainty:
        text = f"{worst.upper()} within the ranges"
    elif outcome.verdict == "pass" and worst != "pass":
        text += ", but marginal"
    elif outcome.verdict == "pass" and study.design.awaits_ranges:
        text += " as entered"
    governs = outcome is study.governing and sum(each.design for each in study.outcomes) > 1
    return text + ", governs" * governs


def colour(outcome: Outcome, study: DesignCheck) -> str:
    """Green only if no corner of this scenario leaves a doubt, and the design is not marginal."""
    design, ranges = study.design, study.design.ranges
    if not (outcome.design and outcome.result):
        return "caution" if outcome.design else "muted"
    if (worst := _worst_word(outcome, study)) != "pass":
        return verdict.COLOURS.get(worst if study.case.uncertainty else outcome.verdict, "caution")
    doubted = [name for name, _ in ranges.findings] if ranges else []
    doubted += [name for _, name in ranges.omissions()] if ranges else []
    if outcome.name in doubted or not outcome.result.judgement.is_unqualified:
        return "caution"
    return "ink" if design.awaits_ranges or design.is_marginal else "good"


def _corners(outcome: Outcome, study: DesignCheck) -> list[Outcome]:
    ranges = study.ranges and study.ranges.scenarios.get(outcome.name)
    return list(ranges.solved.values()) if ranges else []


def _worst_word(outcome: Outcome, study: DesignCheck) -> str:
    return max((outcome, *_corners(outcome, study)), key=lambda own: own.severity).verdict


def table(study: DesignCheck, scales: Scales) -> Rows:
    rows = ([own.name, *figures(own, study, scales), word(own, study)] for own in study.outcomes)
    return [[*heading(scales)], *rows]


def study_text(study: DesignCheck, scales: Scales) -> Iterator[Block]:
    if not study.outcomes[1:]:
        yield from whole_design.sole_answer(study.design, scales)
        return
    for outcome in study.outcomes:
        yield Heading(outcome.name + " (for comparison)" * (not outcome.design))
        if outcome.result:
            yield from verdict.answer(outcome.result, scales, with_criteria=False)
        else:
            yield Paragraph(f"Not solved: {scales.say(outcome.problem)}", "danger")
    yield table(study, scales)
    yield from whole_design.answer(study.design, scales)


def difference(case: Case, name: str, system: str | None = None) -> str:
    """How a scenario departs from the case."""
    scenario = next((scenario for scenario in case.scenarios if scenario.name == name), None)
    if not scenario:
        return "The case as it is written."
    changes = "; ".join(_differences(scenario, case, case.wording.in_system(system)))
    return f"{sentence(changes)}." if changes else f"The same as the {BASE}."


def _differences(scenario: Scenario, case: Case, wording: Wording) -> Iterator[str]:
    try:
        yield from [wording.say(part.message) for part in loadings(case, scenario)]
    except CaseError as error:
        yield wording.say(error.message).rstrip(".")
    yield from (f'without "{name}"' for name in scenario.without)
    for device in scenario.add:
        yield f'with the {str(device.get("kind")).replace("_", " ")} "{device.get("name")}"'
    for key, value in scenario.changes.items():
        yield f"{_key_text(key, wording)}: {value_text(value, wording)}"
    yield from (f"no {_key_text(key, wording)}" for key in scenario.unset)
    if count := scenario.events_per_day:
        yield f"events per day: {show(count)}"
    elif case.run.events_per_day and ".".join(RECURRENCE) not in scenario.changes:
        yield "an occasional event"
    for key, factor in scenario.scale.items():
        field = key.removeprefix(f"{EVERY}.")
        if any(getattr(pipe, field, True) is not None for pipe in case.written_pipes):
            yield f"{_key_text(key, wording)} × {show(factor)}"


def _key_text(key: str, wording: Wording) -> str:
    name, _, field = key.replace(".trip.", ".").rpartition(".")
    words = "Hazen-Williams C" if field == "hazen_williams" else key_words(field, wording)
    return words if name in (EVERY, "run", "limits", "") else f'{words} of "{name}"'


def value_text(written: object, wording: Wording) -> str:
    if isinstance(written, dict):
        pairs = (f"{key_words(k, wording)} {value_text(v, wording)}" for k, v in written.items())
        return f"{len(written['points'])} points" if "points" in written else ", ".join(pairs)
    if not isinstance(written, list):
        is_flag = isinstance(written, bool)
        return ("yes" if written else "no") if is_flag else written_on_show(written, wording)
    if len(written) > 3 or not all(isinstance(row, list) and len(row) == 2 for row in written):
        return f"{len(written)} rows"
    rows = ((time, written_on_show(value, wording)) for time, value in written)
    return ", ".join(f"{v} at {t}" + " s" * (not isinstance(t, str)) for t, v in rows)
