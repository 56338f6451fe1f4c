"""The case being edited, with its undo stack. Every edit passes through here."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ...solver import Case, CaseError
from ...solver.base.files import write_atomically
from ...solver.base.messages import Message
from ...solver.case.differences import folded
from ...solver.case.draft import Draft
from ...solver.case.file import file_content
from ...solver.case.scenarios import alone, in_scenario, pruned, scenario_of, unscaled
from ...solver.case.validation import validate
from ...solver.schema.scenario import BASE
from .levels import Placeholders, elevations_in, elevations_of


class Version(NamedTuple):
    """What is written in the scenario being edited, and the last case that was valid."""

    draft: Draft
    case: Case
    whole: Case
    """The base, with all its scenarios."""
    scenario: str = BASE
    error: CaseError | None = None

    @classmethod
    def of(cls, whole: Case, scenario: str = BASE) -> "Version":
        """A scenario that is not valid is kept on show, so that it can be mended."""
        try:
            case = in_scenario(whole, scenario)
            return cls(case.draft, case, whole, scenario)
        except CaseError as error:
            bare = validate(alone(whole.draft))
            try:
                draft = unscaled(whole, scenario_of(whole, scenario))
            except CaseError:
                draft = bare.draft
            return cls(draft, bare, whole, scenario, error)

    def then(self, draft: Draft) -> "Version":
        try:
            if self.scenario == BASE:
                return Version.of(_validated(draft))
            validate(draft)
            whole = folded(self.whole.draft, self.scenario, self.case.draft, draft)
            return Version.of(_validated(whole), self.scenario)
        except CaseError as error:
            return self._replace(draft=draft, error=error)


def _validated(draft: Draft) -> Case:
    try:
        return validate(draft)
    except CaseError as error:
        if error.place[:1] != ("scenario",):
            raise
        return validate(pruned(draft))


class Document(QObject):
    """A gesture is any number of calls to `preview`, and then one to `commit` or `cancel`."""

    changed = Signal()
    replaced = Signal()
    """Another case is about to be shown in place of this one."""
    opened = Signal()
    """It now is."""
    saved = Signal()

    def __init__(self, case: Case, path: Path | None = None) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.path = path
        self.placeholders = Placeholders()
        self.version = Version.of(case)
        self._before_gesture: Version | None = None

    @property
    def draft(self) -> Draft:
        return self.version.draft

    @property
    def case(self) -> Case:
        return self.version.case

    @property
    def whole(self) -> Case:
        """The base with its scenarios, whichever of them is being edited."""
        return self.version.whole

    @property
    def scenario(self) -> str:
        return self.version.scenario

    @property
    def earlier(self) -> Iterator[Version]:
        """What undoing would bring back, step by step."""
        edits = map(self.history.command, reversed(range(self.history.index())))
        return (edit.before for edit in edits if isinstance(edit, _Edit))

    @property
    def before_last_edit(self) -> Version | None:
        return next(self.earlier, None)

    def former_cases(self, scenario: str) -> Iterator[Case]:
        """A scenario as it was before each edit of it, the latest first, and then the base."""
        yield from (version.case for version in self.earlier if version.scenario == scenario)
        yield self.whole
        yield from (version.whole for version in self.earlier)

    @property
    def error(self) -> CaseError | None:
        """Why the draft is not a valid case, if it is not."""
        return self.version.error

    @property
    def in_gesture(self) -> bool:
        return self._before_gesture is not None

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean() or self.in_gesture

    def edit(self, label: str, draft: Draft, merge: bool = False) -> None:
        """Make one undoable change, or `merge` it with the last, as while a key is held down.

        A draft that is not valid is kept, so that it can be mended.
        """
        self.commit("Drag")
        if draft != self.draft:
            self.history.push(_Edit(label, self, self.version, self._after(draft), merge))

    def check(self, draft: Draft) -> None:
        """Raise the error that an edit would leave."""
        if error := self.version.then(draft).error:
            raise error

    def edit_whole(self, label: str, draft: Draft, scenario: str | None = None) -> None:
        """Change the base or its list of scenarios, and go on in one. Raises `CaseError`."""
        self.commit("Drag")
        if draft != self.whole.draft:
            after = Version.of(_validated(draft), scenario or self.scenario)
            self.history.push(_Edit(label, self, self.version, after))

    def switch_to(self, scenario: str) -> None:
        self.commit("Drag")
        if scenario != self.scenario:
            self.restore(Version.of(self.whole, scenario))

    def preview(self, draft: Draft) -> None:
        """Show a change that is still being made. One that is not valid is passed over."""
        if draft != self.draft and not (version := self._after(draft)).error:
            self._before_gesture = self._before_gesture or self.version
            self.show(version)

    def commit(self, label: str) -> None:
        before = self._before_gesture
        if before and before.draft != self.draft:
            self.history.push(_Edit(label, self, before, self.version))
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
        self.restore(Version.of(case))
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

    def restore(self, version: Version) -> None:
        self._before_gesture = None
        self.show(version)

    def show(self, version: Version) -> None:
        self.version = version
        self.changed.emit()

    def _after(self, draft: Draft) -> Version:
        """Where an edit moves a pipe up or down, the placeholders on it go along."""
        after = self.version.then(draft)
        if not self.placeholders:
            return after
        elevations = elevations_in(draft, self.case) if after.error else elevations_of(after.case)
        cases = [version.case for version in (self._before_gesture, self.version) if version]
        followed = self.placeholders.followed(cases, draft, elevations)
        return after if followed is draft else self.version.then(followed)


class _Edit(QUndoCommand):
    def __init__(
        self, label: str, document: Document, before: Version, after: Version, merge: bool = False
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
