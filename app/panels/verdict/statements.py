"""What the window says of the verdict. It only quotes the solver, and orders it by weight."""

from collections.abc import Callable, Iterator
from functools import partial

from ....graphics.text import ranges, summary, verdict, whole_design
from ....graphics.text.prose import sentence
from ....solver.case.corners import Corner
from ....solver.case.scenarios import design_names
from ....solver.case.uncertain_inputs import varies
from ....solver.results.finding import Finding
from ....solver.studies.range_verdict import CornerFailure
from ...document.workspace import Workspace
from ...editing.ranges import BIND, with_binding
from ...widgets.linked_text import Offer, Statement

_WEIGHTS = "fail", "unsure", "caution"
_Weighed = tuple[str, Statement]
"""A statement, after its severity."""


class VerdictStatements:
    def __init__(self, workspace: Workspace, show_ranges: Callable[[], None]) -> None:
        self._workspace = workspace
        self._ranges_page = Offer("Uncertain inputs", show_ranges)

    def badge(self) -> Statement:
        """The word on the whole design: a pass in the scenario on show must not hide a failure."""
        space = self._workspace
        opening = "Design: " * bool(space.document.whole.scenarios)
        study = space.whole_study
        if space.ranges.error and not (study and study.design.word == "fail"):
            return Statement("No verdict", "danger")
        if study:
            text = f"{verdict.sign(study.design)} {opening}{verdict.badge(study.design)}"
            return Statement(text, verdict.colour(study.design))
        is_coming = space.live.is_busy or space.scenarios.is_busy or space.ranges.is_pending
        is_coming = is_coming or (space.document.in_gesture and not space.live.problem)
        return Statement("Checking…" if is_coming else "No verdict", "muted")

    def concerns(self) -> list[Statement]:
        """All that keeps the verdict from green, the weightiest first.

        The findings of a scenario that is only for comparison come after the design's.
        """
        space = self._workspace
        errors = filter(None, (space.live.problem, space.scenarios.error, space.ranges.error))
        texts = dict.fromkeys(sentence(space.scales.say(error)) for error in errors)
        offers = [self._ranges_page] * bool(space.ranges.error)
        shown = [*self._on_show(*_WEIGHTS)]
        counted, aside = (shown, []) if self._is_design_on_show else ([], shown)
        weighed = [*counted, *self._elsewhere(), *self._of_ranges(), *self._omissions()]
        weighed.sort(key=lambda pair: _WEIGHTS.index(pair[0]))
        rest = (statement for _, statement in (*weighed, *aside))
        return [*(Statement(text, "danger", offers) for text in texts), *rest]

    def grounds(self) -> Iterator[Statement]:
        """The margins, what the ranges do to them, and the scenario on show."""
        space, study = self._workspace, self._workspace.whole_study
        if study:
            design, name = study.design, study.governing.name
            text = whole_design.margins(design, space.scales)
            text += f' "{name}" governs.' * (len(design.outcomes) > 1)
            if text:
                yield Statement(text.strip(), offers=self._way_to(name))
            if design.awaits_ranges and space.ranges.is_pending:
                yield Statement("Trying the ranges…", "muted", [self._ranges_page])
            elif (brief := self._ranges_in_brief()) and brief.colour == "ink":
                yield brief
        yield from self._scenario_on_show()

    def notes(self) -> list[Statement]:
        return [statement for _, statement in self._on_show("note")]

    @property
    def _is_design_on_show(self) -> bool:
        document = self._workspace.document
        return document.scenario in design_names(document.whole)

    @property
    def _findings(self) -> list[Finding]:
        result = self._workspace.live.current
        return result.findings if result else []

    def _on_show(self, *severities: str) -> Iterator[_Weighed]:
        space = self._workspace
        opening = f'In "{space.document.scenario}", for comparison: ' * (
            not self._is_design_on_show
        )
        for finding in (own for own in self._findings if own.severity in severities):
            offers = []
            if finding.code == "too_short" and space.case.run.duration:
                offers = [Offer("Run in full", self._run_in_full)]
            elif finding.spot or finding.device:
                offers = [Offer("Show", partial(space.reveal, finding.spot, finding.device))]
            yield self._weighed(finding, opening, offers)

    def _elsewhere(self) -> Iterator[_Weighed]:
        """The findings of the other design scenarios, and of the scenarios taken together."""
        study, shown = self._workspace.scenarios.as_entered, self._workspace.document.scenario
        said = {finding.code for finding in self._findings}
        for finding, names in study.design.distinct_findings if study else ():
            if finding.severity == "note" or (shown in names and finding.code in said):
                continue
            opening = f'In "{names[0]}"{f" and {len(names) - 1} more" * (len(names) > 1)}: '
            yield self._weighed(finding, opening * (shown not in names), self._way_to(names[0]))

    def _of_ranges(self) -> Iterator[_Weighed]:
        """What fails within the ranges, how badly at the worst corners, and the doubts."""
        space, study = self._workspace, self._workspace.whole_study
        if study and study.design.awaits_ranges and space.ranges.is_cancelled:
            text = "The ranges of the uncertain inputs were not tried."
            yield "caution", Statement(text, "caution", [Offer("Try them", space.ranges.restart)])
        if not (study and (found := study.design.ranges)):
            return
        severity, colour = ("fail", "danger") if found.binds else ("caution", "caution")
        brief, failures = self._ranges_in_brief(), found.failures if found.findings else []
        if brief and found.failures:
            yield severity, brief
        for failure in failures:
            finding = next(own for own in failure.worst.findings if own.severity == "fail")
            text = f"At its worst corner: {space.scales.say(finding)}"
            yield severity, Statement(text, colour, [self._corner(failure, failure.worst_corner)])
        for _, finding in found.findings[len(failures) :]:
            if finding.severity != "note":
                offers = [*[Offer(BIND, self._bind)] * (not found.binds), self._ranges_page]
                yield self._weighed(finding, "", offers)
        if brief and brief.colour != "ink" and not (found.failures or found.findings):
            yield "caution", brief

    def _ranges_in_brief(self) -> Statement | None:
        space, study = self._workspace, self._workspace.whole_study
        found = study and study.design.word_as_entered != "fail" and study.design.ranges
        if not (found and (found.study.runs or any(found.omissions()))):
            return None
        offers = [self._corner(own, own.simplest_corner) for own in found.failures[:1]]
        if found.findings and not found.binds:
            offers.append(Offer(BIND, self._bind))
        text, colour = ranges.in_brief(found, space.scales)
        return Statement(text, colour, [*offers, self._ranges_page])

    def _omissions(self) -> Iterator[_Weighed]:
        space, study = self._workspace, self._workspace.whole_study
        if study and (text := whole_design.omissions(study.design, space.scales)):
            yield "caution", Statement(text, "caution")

    def _scenario_on_show(self) -> Iterator[Statement]:
        """Its verdict and its extremes, unless it is the whole design. Green is for that alone."""
        space, result = self._workspace, self._workspace.live.final
        name = space.document.scenario
        if result and design_names(space.document.whole) != [name]:
            role = " as entered" * varies(result.case)
            role = role if self._is_design_on_show else ", for comparison"
            word = f"{verdict.sign(result.judgement)} {verdict.badge(result.judgement)}"
            extremes = sentence(summary.both_extremes(result, space.scales))
            margins = verdict.margins_and_omissions(result, space.scales)
            yield Statement(f'On show, "{name}"{role}: {word}. {extremes}. {margins}')

    def _weighed(self, finding: Finding, opening: str, offers: list[Offer]) -> _Weighed:
        severity, words = finding.severity, self._workspace.scales.say(finding)
        text = f"{verdict.SIGNS[severity]} {opening}{words}"
        return severity, Statement(text, verdict.COLOURS[severity], offers)

    def _way_to(self, scenario: str) -> list[Offer]:
        document = self._workspace.document
        is_other = scenario != document.scenario
        return [Offer("Show", partial(document.switch_to, scenario))] * is_other

    def _corner(self, failure: CornerFailure, corner: Corner) -> Offer:
        def load() -> None:
            name = self._workspace.corners.load(failure.scenario, corner)
            self._workspace.reveal(failure.worst.spot, failure.worst.device, name)

        return Offer("Load that corner", load)

    def _run_in_full(self) -> None:
        document = self._workspace.document
        document.edit("Run in full", document.draft.set(("run", "duration"), None))

    def _bind(self) -> None:
        document = self._workspace.document
        document.edit_whole(BIND, with_binding(document.whole.draft))
