"""The case being edited, with its undo stack. Every edit passes through here."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ...solver import Case, CaseError
from ...solver.base import Message
from ...solver.base.files import write_atomically
from ...solver.case.bends import with_bends_following
from ...solver.case.draft import Draft
from ...solver.case.figure_edits import with_figure_keys
from ...solver.case.file import file_content
from ...solver.case.scenario_edits import with_scenario_edit
from ...solver.case.scenarios import (
    in_scenario,
    scenario_of,
    unscaled,
    without_scenarios,
    without_stale_keys,
)
from ...solver.case.validation import validate
from ...solver.schema.scenario import BASE
from .levels import Placeholders, elevations_in, elevations_of
from .saved_route import can_follow


class Revision(NamedTuple):
    """One state of the document: the edited scenario's draft, and its last valid case."""

    draft: Draft
    case: Case
    whole: Case
    """The base case, with all its scenarios."""
    scenario: str = BASE
    error: CaseError | None = None

    @classmethod
    def of(cls, whole: Case, scenario: str = BASE) -> "Revision":
        """Select a scenario. An invalid one is kept with its error, so that it can be corrected."""
        try:
            case = in_scenario(whole, scenario)
            return cls(case.draft, case, whole, scenario)
        except CaseError as error:
            bare = validate(without_scenarios(whole.draft))
            try:
                draft = unscaled(whole, scenario_of(whole, scenario))
            except CaseError:
                draft = bare.draft
            return cls(draft, bare, whole, scenario, error)

    def then(self, draft: Draft) -> "Revision":
        try:
            if self.scenario == BASE:
                return Revision.of(_validated(with_bends_following(self.case, draft)))
            validate(with_bends_following(self.case, draft))
            whole = with_scenario_edit(self.whole.draft, self.scenario, self.case.draft, draft)
            return Revision.of(_validated(whole), self.scenario)
        except CaseError as error:
            return self._replace(draft=draft, error=error)

    def without_broken_route(self) -> "Revision":
        route = self.whole.figure.route
        if self.error or not route or can_follow(self.whole, route):
            return self
        return Revision.of(validate(with_figure_keys(self.whole.draft, route=None)), self.scenario)


def _validated(draft: Draft) -> Case:
    try:
        return validate(draft)
    except CaseError as error:
        if error.place[:1] not in (("scenario",), ("uncertainty",)):
            raise
        return validate(without_stale_keys(draft))


class Document(QObject):
    """A gesture, such as a drag, is several calls of `preview` and then `commit` or `cancel`."""

    changed = Signal()
    replaced = Signal()
    """Another case is about to replace this one."""
    opened = Signal()
    """The other case has replaced it."""
    saved = Signal()

    def __init__(self, case: Case, path: Path | None = None) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.path = path
        self.placeholders = Placeholders()
        self.revision = Revision.of(case)
        self._before_gesture: Revision | None = None

    @property
    def draft(self) -> Draft:
        return self.revision.draft

    @property
    def case(self) -> Case:
        return self.revision.case

    @property
    def whole(self) -> Case:
        """The base case with its scenarios, whichever of them is being edited."""
        return self.revision.whole

    @property
    def scenario(self) -> str:
        return self.revision.scenario

    @property
    def earlier(self) -> Iterator[Revision]:
        """The revisions that undoing would restore, the latest first."""
        edits = map(self.history.command, reversed(range(self.history.index())))
        return (edit.before for edit in edits if isinstance(edit, _Edit))

    @property
    def before_last_edit(self) -> Revision | None:
        return next(self.earlier, None)

    @property
    def drafts(self) -> Iterator[Draft]:
        """The present draft, and those that undoing would restore within this scenario."""
        yield self.draft
        for revision in takewhile(lambda old: old.scenario == self.scenario, self.earlier):
            yield revision.draft

    def former_cases(self, scenario: str) -> Iterator[Case]:
        """A scenario as it was before each edit of it, the latest first, and then the base."""
        yield from (revision.case for revision in self.earlier if revision.scenario == scenario)
        yield self.whole
        yield from (revision.whole for revision in self.earlier)

    @property
    def error(self) -> CaseError | None:
        """Why the draft is not a valid case, if it is not."""
        return self.revision.error

    @property
    def in_gesture(self) -> bool:
        return self._before_gesture is not None

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean() or self.in_gesture

    def edit(self, label: str, draft: Draft, merge: bool = False) -> None:
        """Make one undoable change, or `merge` it with the last, as while a key is held down.

        An invalid draft is kept, so that it can be corrected.
        """
        self.commit("Drag")
        if draft != self.draft:
            after = self._after(draft).without_broken_route()
            self.history.push(_Edit(label, self, self.revision, after, merge))

    def check(self, draft: Draft) -> Case:
        """The case that an edit would give. Raises the error that it would leave."""
        after = self.revision.then(draft)
        if after.error:
            raise after.error
        return after.case

    def edit_whole(self, label: str, draft: Draft, scenario: str | None = None) -> None:
        """Change the base case or its scenarios, and select `scenario`. Raises `CaseError`."""
        self.commit("Drag")
        if draft != self.whole.draft:
            after = Revision.of(_validated(draft), scenario or self.scenario).without_broken_route()
            self.history.push(_Edit(label, self, self.revision, after))

    def switch_to(self, scenario: str) -> None:
        self.commit("Drag")
        if scenario != self.scenario:
            self.restore(Revision.of(self.whole, scenario))

    def preview(self, draft: Draft) -> None:
        """Show a change that is still being made. An invalid draft is ignored."""
        if draft != self.draft and not (revision := self._after(draft)).error:
            self._before_gesture = self._before_gesture or self.revision
            self.show(revision)

    def commit(self, label: str) -> None:
        before = self._before_gesture
        if before and before.draft != self.draft:
            self.history.push(_Edit(label, self, before, self.revision))
        else:
            self.cancel()

    def cancel(self) -> None:
        if self._before_gesture:
            self.restore(self._before_gesture)

    def replace(self, case: Case, path: Path | None, is_a_template: bool = False) -> None:
        self.path, self.placeholders = path, Placeholders()
        if is_a_template:
            self.placeholders.add(case)
        self.history.clear()
        self.replaced.emit()
        self.restore(Revision.of(case))
        self.opened.emit()

    def save(self, path: Path, content_of: Callable[[Case], bytes] = file_content) -> None:
        self.commit("Drag")
        self.require_valid()
        write_atomically(path, content_of(self.whole))
        self.path = path
        self.history.setClean()
        self.saved.emit()

    def require_valid(self) -> None:
        if self.error:
            raise CaseError(Message("window.bad_edit", cause=self.error), wording=self.case.wording)

    def restore(self, revision: Revision) -> None:
        self._before_gesture = None
        self.show(revision)

    def show(self, revision: Revision) -> None:
        self.revision = revision
        self.changed.emit()

    def _after(self, draft: Draft) -> Revision:
        """The revision that an edit gives. Placeholder levels move up or down with their pipe."""
        after = self.revision.then(draft)
        if not self.placeholders:
            return after
        elevations = elevations_in(draft, self.case) if after.error else elevations_of(after.case)
        cases = [revision.case for revision in (self._before_gesture, self.revision) if revision]
        followed = self.placeholders.followed(cases, draft, elevations)
        return after if followed is draft else self.revision.then(followed)


class _Edit(QUndoCommand):
    def __init__(
        self, label: str, document: Document, before: Revision, after: Revision, merge: bool = False
    ) -> None:
        super().__init__(label.replace("&", "&&"))
        self._document, self.before, self._after = document, before, after
        self._merge = merge

    def id(self) -> int:
        return 0

    def mergeWith(self, other: QUndoCommand) -> bool:
        if isinstance(other, _Edit) and other._merge and other.text() == self.text():
            self._after = other._after
            return True
        return False

    def redo(self) -> None:
        self._document.restore(self._after)

    def undo(self) -> None:
        self._document.restore(self.before)
