"""What the report says, in order. Its first page can be read, and signed, alone."""

from collections.abc import Iterator
from dataclasses import replace

from ...solver import Result
from ...solver.base.progress import Progress
from ...solver.schema.scenario import BASE
from ...solver.stability.analysis import Stability
from ...solver.studies.scenarios import Study
from ...solver.studies.whole_design import WholeDesign
from ..figures.devices import device_histories
from ..figures.scene import Scene
from ..text import events, scenarios, summary, verdict, whole_design
from ..text.prose import Heading, Paragraph, Rows, sentence
from ..text.protection import demands
from ..text.stability import headline
from ..view.choices import View
from ..view.scales import Scales
from . import appendices
from .inputs import device_inputs, device_title
from .parts import Chapter, Finding, Illustration, Part

_MOST_DEVICES = 6
_MOST_FINDINGS = 8  # that the first page holds in full


def contents(study: Study, scene: Scene, progress: Progress) -> Iterator[Part]:
    """The scene is that of the base."""
    result, stability, scales = scene.result, scene.stability, scene.scales
    assert result
    assert stability
    yield from _first_page(study, stability, scales)
    yield Chapter("Results", on_a_new_page=True)
    yield from _figures(study, scene, result)
    if is_the_subject := _is_the_subject(result, stability):
        yield Chapter("Stability")
        yield from appendices.stability(scene)
    if (bought := protection(study, scales))[1:]:
        yield Chapter("Protection to buy")
        yield bought
    if study.outcomes[1:]:
        yield Chapter("The scenarios")
        yield from _scenarios(study, scales)
    for name in appendices.TITLES:
        is_done = name == "stability" and is_the_subject
        if name in study.case.presentation.report.appendices and not is_done:
            yield from appendices.appendix(name, scene, result, progress)


def _is_the_subject(result: Result, stability: Stability) -> bool:
    is_doubtful = stability.duty.word == "unstable" or len(result.operating_points) > 1
    return is_doubtful or result.case.run.disturbance is not None


def _first_page(study: Study, stability: Stability, scales: Scales) -> Iterator[Part]:
    case, design = study.case, study.design
    yield Finding("Event", events.event(case, scales))
    yield Finding("Criteria", events.criteria(case, scales))
    yield from answer(design, scales)
    if _is_the_subject(study.results[BASE], stability):
        word = stability.duty.word
        colour = "danger" if word == "unstable" else "ink"
        yield Finding("Stability", headline(stability.duty, scales), word, colour)
    if found := list(whole_design.findings(design, most=_MOST_FINDINGS)):
        yield Heading("Findings" + " of the design" * bool(study.outcomes[1:]))
        yield from found
    if study.outcomes[1:]:
        yield Heading("Scenarios")
        yield scenarios.table(study, scales)
    if conclusions := case.presentation.project.conclusions.strip():
        yield Heading("Conclusions")
        yield from (Paragraph(line) for line in conclusions.splitlines() if line.strip())


def answer(design: WholeDesign, scales: Scales) -> Iterator[Finding]:
    """The verdict, the extremes and the cross-check, each over all the design scenarios."""
    grounds = f"{whole_design.governs(design)} {whole_design.grounds(design, scales)}".strip()
    yield Finding("Verdict", grounds, verdict.badge(design), verdict.colour(design))
    yield Finding("Extremes", whole_design.extremes(design, scales))
    if (worst := design.least_agreed) and (check := worst.result.cross_check):
        flag = ("", "ink") if check.agrees else ("DISAGREES", "danger")
        yield Finding("Cross-check", whole_design.cross_check(design, worst), *flag)


def _figures(study: Study, scene: Scene, result: Result) -> Iterator[Part]:
    compared = scene.beside(BASE, _overlays(study, scene.view))
    beside = ", ".join(f'"{other.name}"' for other in compared.others)
    of = f' of "{BASE}", beside {beside}' if beside else ""
    if result.case.medium.is_liquid:
        caption = f"The highest and the lowest head along the line{of}."
        yield Illustration(compared.panels("profile"), caption, 0.105)
        pressures = replace(compared, view=replace(scene.view, profile="pressure"))
        if len(set(result.case.elevations.values())) > 1 or any(
            p.profile for p in result.case.liquid_pipes
        ):
            yield Illustration(pressures.panels("profile"), "The same as gauge pressures.", 0.095)
    alone = f' of "{BASE}"' * bool(study.outcomes[1:])
    yield Illustration(scene.panels("epure"), f"The épure{alone}.", 0.105)
    yield Illustration(compared.panels("history"), f"The history{of}.", 0.08)
    for title, figure in list(device_histories(result, scene.scales))[:_MOST_DEVICES]:
        yield Illustration([figure], f"{title}.", 0.05)


def _overlays(study: Study, view: View) -> dict[str, Result]:
    """Those that the user chose, or else two for comparison and those with the extremes."""
    results = study.results
    usual = [own.name for own in study.outcomes if not own.design][:2]
    usual += [study.design.extreme(f"{which}_pressure").scenario for which in summary.SIDES]
    chosen = [name for name in view.scenarios if name in results and name != BASE]
    chosen = chosen or [name for name in usual if name in results and name != BASE]
    return {name: results[name] for name in chosen}


def protection(study: Study, scales: Scales) -> Rows:
    results = list(study.design.results.values())
    rows = [["Device", "As specified", "The most that the design scenarios ask of it"]]
    for index, device in enumerate(study.case.devices):
        if device.is_protection:
            given = [
                f"{key}: {text}"
                for key, text in device_inputs(study.case, index)
                if text[:3] not in ("(0 ", "(0)")
            ]
            asked = map(sentence, demands(device, results, scales))
            rows.append([device_title(device), "\n".join(given), "\n".join(asked)])
    return rows


def _scenarios(study: Study, scales: Scales) -> Iterator[Part]:
    usual = events.event(study.case, scales)
    for outcome in study.outcomes[1:]:
        yield Heading(f"{outcome.name}: {scenarios.word(outcome, study)}")
        said = [scenarios.difference(study.case, outcome.name)]
        if not (result := outcome.result):
            yield Paragraph(f"{said[0]} Not solved: {outcome.problem}", "danger")
            continue
        if (event := events.event(result.case, scales)) != usual:
            said.append(event)
        both = "; ".join(summary.extreme(result, scales, which) for which in summary.SIDES)
        yield Paragraph(" ".join([*said, f"{sentence(both)}."]))
        yield from (verdict.worded(f) for f in result.findings if f.severity != "note")
