"""Scenarios side by side, in words and a table."""

from collections.abc import Iterator
from dataclasses import replace

from ...solver import Case
from ...solver.base import Wording
from ...solver.base.units import show, typeset
from ...solver.schema.scenario import BASE, EVERY, Scenario
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.scenario_outcome import Outcome
from ..view.scales import Scales, key_words
from . import summary, verdict, whole_design
from .prose import Block, Heading, Number, Paragraph, Row, Rows, sentence


def heading(scales: Scales) -> list[str]:
    unit = f" ({typeset(scales.gauge.unit)})" if scales.case.medium.is_liquid else ""
    return ["Scenario", f"Highest{unit}", f"Lowest{unit}", f"Margin{unit}", "Verdict"]


def figures(outcome: Outcome, scales: Scales) -> Row:
    """A scenario's extremes of pressure, and its least margin to a limit."""
    if not (result := outcome.result):
        return ["", "", ""]
    extremes = [summary.extreme_value(result, scales, which)[0] for which in summary.SIDES]
    if not result.case.medium.is_liquid:
        return [*extremes, ""]
    margin, gauge = result.judgement.margin, scales.for_case(result.case).gauge
    bare = (replace(number, digits=3, with_unit=False) for number in extremes)
    return [*bare, "" if margin is None else Number(margin, gauge, 3)]


def word(outcome: Outcome, study: DesignCheck) -> str:
    if not outcome.design:
        return f"{outcome.verdict} (for comparison)"
    governs = outcome is study.governing and sum(each.design for each in study.outcomes) > 1
    return outcome.verdict.upper() + ", governs" * governs


def table(study: DesignCheck, scales: Scales) -> Rows:
    rows = ([each.name, *figures(each, scales), word(each, study)] for each in study.outcomes)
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


def difference(case: Case, name: str) -> str:
    """How a scenario departs from the case."""
    scenario = next((scenario for scenario in case.scenarios if scenario.name == name), None)
    if not scenario:
        return "The case as it is written."
    changes = "; ".join(_differences(scenario, case))
    return f"{sentence(changes)}." if changes else f"The same as the {BASE}."


def _differences(scenario: Scenario, case: Case) -> Iterator[str]:
    yield from (f'without "{name}"' for name in scenario.without)
    for device in scenario.add:
        yield f'with the {str(device.get("kind")).replace("_", " ")} "{device.get("name")}"'
    for key, value in scenario.changes.items():
        yield f"{_key_text(key, case.wording)}: {_value_text(value, case.wording)}"
    yield from (f"no {_key_text(key, case.wording)}" for key in scenario.unset)
    for key, factor in scenario.scale.items():
        field = key.removeprefix(f"{EVERY}.")
        if any(getattr(pipe, field, True) is not None for pipe in case.written_pipes):
            yield f"{_key_text(key, case.wording)} × {show(factor)}"


def _key_text(key: str, wording: Wording) -> str:
    name, _, field = key.replace(".trip.", ".").rpartition(".")
    words = "Hazen-Williams C" if field == "hazen_williams" else key_words(field, wording)
    return words if name in (EVERY, "run", "limits", "") else f'{words} of "{name}"'


def _value_text(written: object, wording: Wording) -> str:
    if isinstance(written, dict):
        pairs = (f"{key_words(k, wording)} {_value_text(v, wording)}" for k, v in written.items())
        return f"{len(written['points'])} points" if "points" in written else ", ".join(pairs)
    if not isinstance(written, list):
        return {True: "yes", False: "no"}[written] if isinstance(written, bool) else str(written)
    if len(written) > 3 or not all(isinstance(row, list) and len(row) == 2 for row in written):
        return f"{len(written)} rows"
    return ", ".join(f"{v} at {t}" + " s" * (not isinstance(t, str)) for t, v in written)
