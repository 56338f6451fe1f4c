"""The verdict and the findings, or the problem that stops the case from solving."""

import html
import math
from collections.abc import Callable, Iterator

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QFontMetricsF, QResizeEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from ...graphics.text import ranges, summary, verdict, whole_design
from ...graphics.text.prose import sentence
from ...solver.case.corners import Corner
from ...solver.case.scenarios import design_names, scenario_names
from ...solver.case.uncertain_inputs import varies
from ...solver.results.finding import Finding
from ...solver.studies.range_verdict import CornerFailure, RangeVerdict
from ..document.panel import Panel
from ..document.remark import EditRemark
from ..document.workspace import Workspace
from ..editing.ranges import BIND, with_binding
from ..widgets import dialogs

_SERIOUS = ("fail", "unsure")
_RUN_IN_FULL, _FOLD, _SCENARIO, _OFFER = "run", "fold", "scenario-", "offer-"
_CHECKS, _RANGES, _CORNER, _BIND, _RETRY = "checks", "ranges", "corner-", "bind", "retry"


class VerdictPanel(Panel):
    """The verdict and the serious findings are always in full view. The rest scrolls below."""

    checks_asked = Signal(str)
    """The title of the page of the checks that the user wants to see."""

    def __init__(self, workspace: Workspace, hint: Callable[[], str]) -> None:
        """`hint` gives the text to show when there is nothing to report."""
        super().__init__(workspace)
        self.serious, self.text = _RichText(), _RichText()
        self.serious.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.column.setContentsMargins(3, 3, 0, 3)
        self.stack(self.serious, self.text)
        for lines in (self.serious, self.text):
            lines.anchorClicked.connect(self._follow_link)
        self._hint, self._is_unfolded = hint, False
        self._findings: list[Finding] = []
        self._edit_remarks: list[EditRemark] = []
        self._corners: list[tuple[CornerFailure, Corner]] = []
        self._room, self._room_for = 0, None
        # An edit is shown before it joins the undo history, which the remarks on it are read from.
        workspace.document.history.indexChanged.connect(self.refresh_if_visible)

    def refresh(self) -> None:
        space, live = self.workspace, self.workspace.live
        result = live.current
        self._findings = result.findings if result else []
        self._corners = []
        rows = [self._design_row(), self._ranges_row(), self._scenario_row()]
        self.serious.show_rows([*filter(None, rows), *self._finding_rows(*_SERIOUS)])
        self._edit_remarks = space.edit_remarks
        self.text.show_rows([*self._edit_rows(), *self._lesser_rows()])
        self._fit_height(may_shrink=bool(space.whole_study or live.problem or space.ranges.error))

    def _scenario_row(self) -> str:
        """The verdict on the scenario on show, with its extremes, if it is one among several."""
        space, result = self.workspace, self.workspace.live.final
        if not space.document.whole.scenarios:
            return ""
        if not result:
            return self._span("No verdict." if space.live.problem else "Checking…", "muted")
        judgement = result.judgement
        word = f"{verdict.sign(judgement)} {verdict.badge(judgement)}"
        margins = verdict.margins_and_omissions(result, space.scales)
        colour = verdict.colour(judgement)
        name, whole = space.document.scenario, space.document.whole
        if design_names(whole) == [name]:  # it is the design, whose row says all this
            return ""
        role = " as entered" * varies(result.case)
        role = role if name in design_names(whole) else ", for comparison"
        opening = self._span(f'On show, "{name}"{role}:', "ink")
        both = "; ".join(summary.extreme(result, space.scales, which) for which in summary.SIDES)
        colour = "ink" if colour == "good" else colour  # green is for the design alone
        return f"{opening} {self._verdict_row(word, colour, f'{sentence(both)}. {margins}')}"

    def _verdict_row(self, word: str, colour: str, details: str) -> str:
        return f"<b>{self._span(word, colour)}</b> &nbsp;{self._span(details, 'ink')}"

    def _design_row(self) -> str:
        """A pass in the scenario on show must not hide a failure in another."""
        space, study = self.workspace, self.workspace.whole_study
        has_scenarios = bool(space.document.whole.scenarios)
        if not study:
            is_coming = space.live.is_busy or space.scenarios.is_busy or space.ranges.is_pending
            if has_scenarios:
                text = "Checking the scenarios…" if is_coming else "No verdict on the design."
            else:
                text = "No verdict." if space.live.problem or space.ranges.error else "Checking…"
            return self._span(text, "muted")
        design, name = study.design, study.governing.name
        word = f"{verdict.sign(design)} {'The design: ' * has_scenarios}{verdict.badge(design)}"
        details = whole_design.margins_and_omissions(design, space.scales)
        details += f' "{name}" governs.' * (len(design.outcomes) > 1)
        link = f"{self._link_to(name)} &nbsp;" * (name != space.document.scenario)
        link += self._link(_CHECKS, "Checks")
        return f"{self._verdict_row(word, verdict.colour(design), details)} {link}"

    def _ranges_row(self) -> str:
        """One line that is there from the first verdict on, and tells what the ranges do to it."""
        space, study, live = self.workspace, self.workspace.whole_study, self.workspace.ranges
        page = self._link(_RANGES, "Uncertain inputs")
        if live.error:
            return f"{self._span(sentence(space.scales.say(live.error)), 'danger')} {page}"
        if not study or (word := study.design.word_as_entered) == "fail":
            return ""
        if study.design.awaits_ranges and live.is_cancelled:
            text = self._span("The ranges of the uncertain inputs were not tried.", "caution")
            return f"{text} {self._link(_RETRY, 'Try them')}"
        if study.design.awaits_ranges:
            opening = "Passes as entered; trying" if word == "pass" else "Trying"
            return f"{self._span(f'{opening} the ranges…', 'muted')} {page}"
        if not ((found := study.design.ranges) and (found.study.runs or any(found.omissions()))):
            return ""
        links = [self._corner_link(own, own.simplest_corner) for own in found.failures[:1]]
        if found.findings and not found.binds:
            links.append(self._link(_BIND, BIND))
        brief = self._span(*ranges.in_brief(found, space.scales))
        return f"{brief} {' &nbsp;'.join([*links, page])}"

    def _corner_rows(self, found: RangeVerdict) -> Iterator[str]:
        """What fails at the worst corners, and then the doubts that the ranges raise."""
        failures = found.failures if found.findings else []
        for failure in failures:
            finding = next(own for own in failure.worst.findings if own.severity == "fail")
            text = f"At its worst corner: {self.workspace.scales.say(finding)}"
            row = self._span(text, "danger" if found.binds else "caution")
            yield f"{row} {self._corner_link(failure, failure.worst_corner)}"
        yield from (self._finding_span(own) for _, own in found.findings[len(failures) :])

    def _corner_link(self, failure: CornerFailure, corner: Corner) -> str:
        self._corners.append((failure, corner))
        return self._link(f"{_CORNER}{len(self._corners) - 1}", "Load that corner")

    def resizeEvent(self, event: QResizeEvent) -> None:
        if is_wider := event.size().width() != event.oldSize().width():
            self._room_for = None
        self._fit_height(may_shrink=is_wider)

    def _fit_height(self, may_shrink: bool) -> None:
        """Resize to the text, but not in a drag nor twice for one edit: the épure would move.

        So if the ranges lengthen the verdict, it takes its new line from the text below.
        """
        if self.workspace.document.in_gesture:
            return
        needed, entered = (
            self.serious.height_for(self.width() - 3),
            self.workspace.scenarios.as_entered,
        )
        if not entered or entered is not self._room_for:
            self._room = needed if may_shrink else max(needed, self._room)
            self._room_for = entered if may_shrink else None
        self.serious.setFixedHeight(max(needed, self._room))
        usual, least = self.text.height_of(5 if self._is_unfolded else 2), self.text.height_of(1)
        remarks = self.text.height_for(self.width() - 24, len(self._edit_remarks))
        self.text.setFixedHeight(max(usual - max(needed - self._room, 0), remarks + least))

    def _edit_rows(self) -> Iterator[str]:
        for number, remark in enumerate(self._edit_remarks):
            offer = f" {self._link(f'{_OFFER}{number}', remark.offer)}" if remark.draft else ""
            yield self._span(remark.text, "caution") + offer

    def _lesser_rows(self) -> list[str]:
        space, problem = self.workspace, self.workspace.live.problem
        if space.tool != "select" or not (space.case.devices or space.document.error):
            return [self._span(self._hint(), "accent")]
        if problem:
            return [self._span(sentence(space.scales.say(problem)), "danger")]
        found = space.whole_study and space.whole_study.design.ranges
        rows = [*self._corner_rows(found)] if found else []
        rows += [*self._finding_rows("caution"), *self._other_scenario_rows()]
        notes = [*self._finding_rows("note")]
        if not notes:
            return rows or [self._span(self._hint(), "muted")]
        count = f"{len(notes)} note{'s' * (len(notes) > 1)}"
        fold = self._link(_FOLD, f"{'Hide' if self._is_unfolded else 'Show'} {count}")
        if self._is_unfolded:
            return [fold, *rows, *notes]
        return [f"{fold} &nbsp;{rows[0] if rows else self._span(self._hint(), 'muted')}", *rows[1:]]

    def _other_scenario_rows(self) -> Iterator[str]:
        """The findings of other scenarios that keep the design from a clean pass."""
        study, shown = self.workspace.scenarios.as_entered, self.workspace.document.scenario
        for finding, names in study.design.distinct_findings if study else ():
            if finding.severity != "note" and shown not in names:
                more = f" and {len(names) - 1} more" * (len(names) > 1)
                row = self._finding_span(finding, f'In "{names[0]}"{more}: ')
                yield f"{row} {self._link_to(names[0])}"

    def _link_to(self, scenario: str) -> str:
        number = scenario_names(self.workspace.document.whole).index(scenario)
        return self._link(f"{_SCENARIO}{number}", "Show")

    def _finding_rows(self, *severities: str) -> Iterator[str]:
        for number, finding in enumerate(self._findings):
            if finding.severity not in severities:
                continue
            row = self._finding_span(finding)
            if finding.code == "too_short" and self.workspace.case.run.duration:
                yield self._linked(row, _RUN_IN_FULL, "Run in full")
            else:
                has_place = finding.spot or finding.device
                yield self._linked(row, str(number), "Show") if has_place else row

    def _finding_span(self, finding: Finding, opening: str = "") -> str:
        text = f"{verdict.SIGNS[finding.severity]} {opening}{self.workspace.scales.say(finding)}"
        return self._span(text, verdict.COLOURS[finding.severity])

    def _linked(self, row: str, target: str, action: str) -> str:
        whole = f'<a href="{target}" style="text-decoration: none">{row}</a>'
        return f"{whole} {self._link(target, action)}"

    def _span(self, text: str, role: str) -> str:
        return f'<span style="color: {self.workspace.colours[role]}">{html.escape(text)}</span>'

    def _link(self, target: str, text: str) -> str:
        return f'<a href="{target}">{self._span(text, "accent")}</a>'

    def _follow_link(self, url: QUrl) -> None:
        document, target = self.workspace.document, url.toString()
        if target == _RUN_IN_FULL:
            document.edit("Run in full", document.draft.set(("run", "duration"), None))
        elif target.startswith(_SCENARIO):
            document.switch_to(scenario_names(document.whole)[int(target.removeprefix(_SCENARIO))])
        elif target.startswith(_OFFER):
            _, offer, draft = self._edit_remarks[int(target.removeprefix(_OFFER))]
            document.edit(offer, draft or document.draft)
        elif target in (_CHECKS, _RANGES):
            self.checks_asked.emit("Ranges" if target == _RANGES else "Criteria")
        elif target.startswith(_CORNER):
            (scenario, worst, *_), corner = self._corners[int(target.removeprefix(_CORNER))]
            with dialogs.showing_errors(self):
                name = self.workspace.corners.load(scenario, corner)
                self.workspace.reveal(worst.spot, worst.device, name)
        elif target == _BIND:
            document.edit_whole(BIND, with_binding(document.whole.draft))
        elif target == _RETRY:
            self.workspace.ranges.restart()
        elif target == _FOLD:
            self._is_unfolded = not self._is_unfolded
            self.refresh()
        else:
            finding = self._findings[int(target)]
            self.workspace.reveal(finding.spot, finding.device)


class _RichText(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setStyleSheet("QTextBrowser { background: transparent; }")
        self.document().setDocumentMargin(1)
        self.setFixedHeight(self.height_of(1))
        self._rows: list[str] = []

    def show_rows(self, rows: list[str]) -> None:
        if rows != self._rows:
            self._rows = rows
            self.setHtml(_paragraphs(rows))

    def height_of(self, lines: int) -> int:
        return lines * math.ceil(QFontMetricsF(self.font()).lineSpacing()) + 3

    def height_for(self, width: int, rows: int | None = None) -> int:
        """The height (pixels) of the first `rows` rows at that width, or of all rows."""
        if rows == 0:
            return 0
        copy = self.document().clone()
        copy.setHtml(_paragraphs(self._rows[:rows]))
        copy.setTextWidth(max(width, 300))
        return math.ceil(copy.size().height()) + 1


def _paragraphs(rows: list[str]) -> str:
    return "".join(f'<p style="margin: 0">{row}</p>' for row in rows)
