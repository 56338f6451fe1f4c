"""What the report says, in order. Its first page can be read, and signed, alone."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...solver import Case, CaseError, Result
from ...solver.base import Message, Progress
from ...solver.schema.scenario import BASE
from ...solver.stability.analysis import Stability
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.design_forces import design_forces
from ...solver.studies.pinned_run import name_beside_pinned, pinned_name, solve_pinned
from ...solver.studies.range_verdict import RangeVerdict
from ...solver.studies.specification import Specification
from ...solver.studies.whole_design import WholeDesign
from ..figures.device_histories import reading_histories
from ..figures.operating_law import operating_laws
from ..figures.scene import Scene
from ..figures.tornado import Tornado, criteria_to_plot
from ..text import (
    criteria,
    events,
    options,
    pinned,
    ranges,
    scenarios,
    specification,
    summary,
    verdict,
    whole_design,
)
from ..text.forces import forces_text
from ..text.pressures import PressureTable
from ..text.prose import Heading, Paragraph, sentence
from ..text.stability import headline
from ..view.choices import View
from ..view.route_choice import picked_route
from ..view.scales import Scales
from . import appendices
from .parts import Chapter, Illustration, Part, SummaryLine
from .resonance import resonance_chapter

_MOST_DEVICES = 6
_MOST_FINDINGS = 8  # beyond this many, the first page merges the findings that recur


def contents(
    study: DesignCheck,
    scene: Scene,
    progress: Progress,
    known: Iterable[Result | DesignCheck] = (),
) -> Iterator[Part]:
    """The parts of the report, in order. The scene is that of the base scenario."""
    result, stability, scales = scene.result, scene.stability, scene.scales
    assert result
    assert stability
    yield from _first_page(study, stability, scales)
    yield Chapter("Results", on_a_new_page=True)
    yield from _figures(study, scene, result)
    if stability_matters := _stability_matters(result, stability):
        yield Chapter("Stability")
        yield from appendices.stability(scene)
    yield from resonance_chapter(study, scene)
    if study.design.ranges:
        yield from _ranges(study.design.ranges, scales)
    if compared := [*options.comparison(study, scales)]:
        yield from (Chapter(scales.say(Message("protect.chapter"))), *compared)
    if study.specification.items:
        yield from _specification(study.specification, scales)
    if study.case.bends:
        yield Chapter("Forces")
        yield from _forces(study, scene, progress)
    if study.outcomes[1:]:
        yield Chapter("The scenarios")
        yield from _scenarios(study, scales)
    if study.case.pinned:
        yield Chapter("The pinned run")
        yield from _pinned(study.case, scene, [study, *known], progress)
    for name in appendices.TITLES:
        is_done = name == "stability" and stability_matters
        if name in study.case.presentation.report.appendices and not is_done:
            yield from appendices.appendix(name, scene, result, progress)


def _forces(study: DesignCheck, scene: Scene, progress: Progress) -> Iterator[Part]:
    found = design_forces(study.case, progress, [study])
    yield from forces_text(found, scene.scales)
    within = f', in "{found.governing}"' * bool(study.outcomes[1:])
    panels = replace(scene, result=found.results[found.governing]).panels("forces")
    yield Illustration(panels, f"The bends and legs that bear most{within}.", 0.075)


def _pinned(
    case: Case, scene: Scene, known: Iterable[Result | DesignCheck], progress: Progress
) -> Iterator[Part]:
    """The pinned run has figures of its own, so that those of the design show only the design."""
    assert case.pinned
    yield Paragraph(pinned.description(case))
    try:
        result = solve_pinned(case.pinned, known, progress)
    except CaseError as error:
        yield Paragraph(sentence(scene.scales.say(error)), "danger")
        return
    yield Paragraph(f"Its extremes: {summary.both_extremes(result, scene.scales)}.")
    if result.stopped or (result.agreement and result.agreement.matters):
        yield Paragraph("Its run stops early, or its two engines disagree.", "danger")
    compared = scene.beside(name_beside_pinned(case, BASE), {pinned_name(case): result})
    if case.medium.is_liquid:
        yield Illustration(compared.panels("profile"), "The profile, beside the pinned run.", 0.095)
    caption = "The épure and the history, beside the pinned run."
    yield Illustration(compared.panels("plate"), caption, 0.095)


def _stability_matters(result: Result, stability: Stability) -> bool:
    is_doubtful = stability.word in ("unstable", "marginal") or len(result.operating_points) > 1
    return is_doubtful or result.case.run.disturbance is not None


def _first_page(study: DesignCheck, stability: Stability, scales: Scales) -> Iterator[Part]:
    case, design = study.case, study.design
    yield SummaryLine("Event", events.event(case, scales))
    yield from design_summary(design, scales)
    if _stability_matters(study.results[BASE], stability):
        word = stability.word
        colour = {"unstable": "danger", "marginal": "caution"}.get(word, "ink")
        yield SummaryLine("Stability", headline(stability, scales), word, colour)
    yield Heading("Criteria")
    table = criteria.of_design(design, scales)
    notes = (note.text.replace("\n", " ") for note in table.notes)  # run on, to keep to one page
    yield table.rows
    yield Paragraph(" ".join((*criteria.remarks(design, scales), *notes)), "muted")
    if found := list(whole_design.findings(design, scales, most=_MOST_FINDINGS)):
        yield Heading("Findings" + " of the design" * bool(study.outcomes[1:]))
        yield from found
    if study.outcomes[1:]:
        yield Heading("Scenarios")
        yield scenarios.table(study, scales)
    if conclusions := case.presentation.project.conclusions.strip():
        yield Heading("Conclusions")
        yield from (Paragraph(line) for line in conclusions.splitlines() if line.strip())


def design_summary(design: WholeDesign, scales: Scales) -> Iterator[SummaryLine]:
    """The verdict, the extremes and the cross-check, each over all the design scenarios."""
    margins = whole_design.margins_and_omissions(design, scales)
    grounds = f"{whole_design.governs(design)} {margins}".strip()
    yield SummaryLine("Verdict", grounds, verdict.badge(design), verdict.colour(design))
    yield SummaryLine("Extremes", whole_design.extremes(design, scales))
    if (found := design.ranges) and found.study.runs:
        text = f"Within the ranges: {ranges.extremes(found, scales)}."
        if found.word_as_entered != "fail":
            text = f"{ranges.in_brief(found, scales).text} {text}"
        yield SummaryLine("Ranges", text)
    if (worst := design.least_agreed) and (agreement := worst.result.agreement):
        flag = ("DISAGREES", "danger") if agreement.matters else ("", "ink")
        yield SummaryLine("Cross-check", whole_design.cross_check(design, worst, scales), *flag)


def _figures(study: DesignCheck, scene: Scene, result: Result) -> Iterator[Part]:
    compared = scene.beside(BASE, _overlays(study, scene.view))
    if result.case.medium.is_liquid:
        yield from _profiles(study, compared)
    alone = f' of "{BASE}"' * bool(study.outcomes[1:])
    yield Illustration(scene.panels("epure"), f"The épure{alone}.", 0.105)
    yield Illustration(compared.panels("history"), f"The history{_of(compared)}.", 0.08)
    for title, history in list(reading_histories(result, scene.scales).items())[:_MOST_DEVICES]:
        yield Illustration([history.draw()], f"{title}.", 0.05)


def _profiles(study: DesignCheck, compared: Scene) -> Iterator[Part]:
    """The main profile is that of the whole design. Those for comparison have their own."""
    case, design, main = study.case, study.design, compared.within(study.design)
    ends = compared.view.route
    is_chosen = ends and picked_route(compared.plane.network, ends)
    way = f'the route from "{ends[0]}" to "{ends[1]}"' if ends and is_chosen else "the line"
    caption, of = f"The highest and the lowest head along {way}", _of(compared)
    bands = " The bands show how far the ranges of the uncertain inputs move them." * bool(
        design.band
    )
    if has_several := bool(design.outcomes[1:]):
        main, of = compared.beside("", {}).within(design), " in all the design scenarios"
    yield Illustration(main.panels("profile"), f"{caption}{of}.{bands}", 0.105)
    is_level = len(set(case.elevations.values())) <= 1
    if has_several or not is_level or any(pipe.profile for pipe in case.liquid_pipes):
        pressures = replace(main, view=replace(main.view, profile="pressure"))
        yield Illustration(pressures.panels("profile"), "The same as gauge pressures.", 0.095)
    table = PressureTable(design, compared.scales, is_short=True)
    yield from (Heading("Pressures along the line"), table.rows, *table.notes)
    chosen = {*compared.view.scenarios, *(own.name for own in study.outcomes if not own.design)}
    others = {other.name: other.result for other in compared.others if other.name in chosen}
    if has_several and others:
        compared = compared.beside(BASE, others)
        yield Illustration(compared.panels("profile"), f"{caption}{_of(compared)}.", 0.095)


def _of(scene: Scene) -> str:
    beside = ", ".join(f'"{other.name}"' for other in scene.others)
    return f' of "{BASE}", beside {beside}' if beside else ""


def _overlays(study: DesignCheck, view: View) -> dict[str, Result]:
    """The scenarios that the user chose, or else two for comparison and those with the extremes."""
    results = study.results
    usual = [outcome.name for outcome in study.outcomes if not outcome.design][:2]
    usual += [study.design.extreme(f"{which}_pressure").scenario for which in summary.SIDES]
    chosen = [name for name in view.scenarios if name in results and name != BASE]
    chosen = chosen or [name for name in usual if name in results and name != BASE]
    return {name: results[name] for name in chosen}


def _ranges(found: RangeVerdict, scales: Scales) -> Iterator[Part]:
    if not (found.study.inputs or found.unvaried):
        return
    yield Chapter("Uncertain inputs")
    yield Paragraph(ranges.method(found, scales))
    if found.study.inputs:
        yield ranges.register(found, scales)
    for deciding in list(criteria_to_plot(found).values())[:1]:
        chart = Tornado(found, deciding, scales)
        caption = (
            "What each input does alone, at each end of its range, to the criterion that decides."
        )
        yield Illustration([chart.figure], caption, 0.03 + 0.0065 * len(chart.rows))
    if (guesses := ranges.bases(found, scales))[1:]:
        yield guesses


def _specification(found: Specification, scales: Scales) -> Iterator[Part]:
    yield Chapter(scales.say(Message("specification.title")))
    yield from specification.preamble(found, scales)
    for item in found.items:
        yield from specification.item_blocks(item, scales)
        if item.law:
            caption = Message("specification.law_caption", what=item.title, device=item.device.name)
            yield Illustration([operating_laws([item], scales)], scales.say(caption), 0.05)


def _scenarios(study: DesignCheck, scales: Scales) -> Iterator[Part]:
    usual = events.event(study.case, scales)
    for outcome in study.outcomes[1:]:
        yield Heading(f"{outcome.name}: {scenarios.word(outcome, study)}")
        difference = scenarios.difference(study.case, outcome.name)
        if not (result := outcome.result):
            yield Paragraph(f"{difference} Not solved: {scales.say(outcome.problem)}", "danger")
            continue
        if (event := events.event(result.case, scales)) != usual:
            difference += f" {event}"
        yield Paragraph(f"{difference} {sentence(summary.both_extremes(result, scales))}.")
        local = scales.for_case(result.case)
        yield from (verdict.finding_text(f, local) for f in result.findings if f.severity != "note")
