"""The verdict and the findings, or the problem that stops the case from solving."""

import html
import math
from collections.abc import Callable, Iterator

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QFontMetricsF, QResizeEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from ...graphics.text import summary, verdict, whole_design
from ...graphics.text.prose import sentence
from ...solver import Result
from ...solver.case.scenarios import design_names, scenario_names
from ...solver.results.finding import Finding
from ..document.edit_remarks import EditRemark
from ..document.panel import Panel
from ..document.workspace import Workspace

_SERIOUS = ("fail", "unsure")
_RUN_IN_FULL, _FOLD, _SCENARIO, _OFFER = "run", "fold", "scenario-", "offer-"
_CHECKS = "checks"


class VerdictPanel(Panel):
    """The verdict and the serious findings are always in full view. The rest scrolls below."""

    checks_asked = Signal()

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
        # An edit is shown before it joins the undo history, which the remarks on it are read from.
        workspace.document.history.indexChanged.connect(self.refresh_if_visible)

    def refresh(self) -> None:
        space, live = self.workspace, self.workspace.live
        result, final = live.current, live.final
        self._findings = result.findings if result else []
        waiting = self._span("No verdict." if live.problem else "Checking…", "muted")
        rows = [self._scenario_row(final) if final else waiting, *self._finding_rows(*_SERIOUS)]
        self.serious.show_rows([*self._design_rows(), *filter(None, rows)])
        self._edit_remarks = space.edit_remarks
        self.text.show_rows([*self._edit_rows(), *self._lesser_rows()])
        self._fit_height(may_shrink=bool(final or live.problem))

    def _scenario_row(self, result: Result) -> str:
        """The verdict on the scenario on show. Among several, it comes with its extremes."""
        space, judgement = self.workspace, result.judgement
        word = f"{verdict.SIGNS[judgement.word]} {verdict.badge(judgement)}"
        margins = verdict.margins_and_omissions(result, space.scales)
        colour = verdict.colour(judgement)
        if not space.document.whole.scenarios:
            return f"{self._verdict_row(word, colour, margins)} {self._link(_CHECKS, 'Checks')}"
        name, whole = space.document.scenario, space.document.whole
        if design_names(whole) == [name]:  # it is the design, whose row says all this
            return ""
        role = "" if name in design_names(whole) else ", for comparison"
        opening = self._span(f'On show, "{name}"{role}:', "ink")
        both = "; ".join(summary.extreme(result, space.scales, which) for which in summary.SIDES)
        colour = "ink" if colour == "good" else colour  # green is for the design alone
        return f"{opening} {self._verdict_row(word, colour, f'{sentence(both)}. {margins}')}"

    def _verdict_row(self, word: str, colour: str, details: str) -> str:
        return f"<b>{self._span(word, colour)}</b> &nbsp;{self._span(details, 'ink')}"

    def _design_rows(self) -> list[str]:
        """A pass in the scenario on show must not hide a failure in another."""
        space, study = self.workspace, self.workspace.whole_study
        if not space.document.whole.scenarios:
            return []
        if not study:
            is_coming = space.live.is_busy or space.scenarios.is_busy
            text = "Checking the scenarios…" if is_coming else "No verdict on the design."
            return [self._span(text, "muted")]
        design, name = study.design, study.governing.name
        word = f"{verdict.SIGNS[design.word]} The design: {verdict.badge(design)}"
        details = whole_design.margins_and_omissions(design, space.scales)
        details += f' "{name}" governs.' * (len(design.outcomes) > 1)
        link = self._link_to(name) * (name != space.document.scenario)
        link += f" &nbsp;{self._link(_CHECKS, 'Checks')}"
        return [f"{self._verdict_row(word, verdict.colour(design), details)} {link}"]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height(may_shrink=event.size().width() != event.oldSize().width())

    def _fit_height(self, may_shrink: bool) -> None:
        """Resize to the text, but not in a drag nor twice for one edit: the épure would move."""
        if not self.workspace.document.in_gesture:
            needed = self.serious.height_for(self.width() - 3)
            least = 0 if may_shrink else self.serious.maximumHeight()
            self.serious.setFixedHeight(max(needed, least))
            usual = self.text.height_of(5 if self._is_unfolded else 2)
            remarks = self.text.height_for(self.width() - 24, len(self._edit_remarks))
            self.text.setFixedHeight(max(usual, remarks + self.text.height_of(1)))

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
        rows = [*self._finding_rows("caution"), *self._other_scenario_rows()]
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
        study, shown = self.workspace.whole_study, self.workspace.document.scenario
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
        elif target == _CHECKS:
            self.checks_asked.emit()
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
