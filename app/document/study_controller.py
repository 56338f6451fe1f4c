"""Running a study in the background, and keeping its answer in step with the document."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, NamedTuple, Self, TypeVar

from PySide6.QtCore import QObject, Signal

from ...solver import Case, CaseError
from ...solver.base import Progress
from ...solver.case.uncertain_inputs import guessed_keys
from ..widgets.worker import Worker
from .document import Document

Answer = TypeVar("Answer")
T = TypeVar("T")

PHYSICS = {"run": "run", "limits": "limits", "fluid": "fluid"}
PHYSICS |= {"node": "nodes", "pipe": "pipes", "device": "devices"}
"""The sections of a case file that a solution depends on, each with its attribute of `Case`."""


@dataclass(frozen=True)
class Request(Generic[Answer]):
    """A call of a function that takes `progress=`. Equal requests have the same answer."""

    function: Callable[..., Answer]
    key: object
    """Everything that the answer depends on."""
    arguments: tuple[Any, ...] = field(compare=False)
    options: Mapping[str, object] = field(compare=False)

    @staticmethod
    def of(function: Callable[..., T], *arguments: object, **options: object) -> "Request[T]":
        key = [what_is_studied(a) if isinstance(a, Case) else a for a in arguments]
        return Request(function, (key, options), arguments, options)

    def depending_on(self, *key: object) -> Self:
        """Compare this request by `key`, instead of by its arguments."""
        return replace(self, key=key)

    def run(self, progress: Progress) -> Answer:
        return self.function(*self.arguments, **self.options, progress=progress)


class _Reply(NamedTuple):
    requests: list[Request[Any]]
    outcome: Any
    """The answer to each of the requests, or the `CaseError` that refused them."""


class StudyController(QObject, Generic[Answer]):
    """Runs one request at a time. Its owner repeats `ask` whenever the request may have changed.

    After an edit there is no `answer` until the next `ask`, so an old one never passes as current.
    """

    changed = Signal()
    """The work has ended with an answer or an error, or the user has cancelled it."""

    def __init__(self, document: Document, parent: QObject, remembered: int = 3) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.request: Request[Answer] | None = None
        self.is_cancelled = False
        self._document, self._asked_of = document, document.revision
        self._replies: deque[_Reply] = deque(maxlen=remembered)
        self._refusal: CaseError | None = None
        document.replaced.connect(self.forget)

    @property
    def is_busy(self) -> bool:
        return self.worker.is_busy

    @property
    def answer(self) -> Answer | None:
        """The answer to the present request, for the case as it now stands."""
        return self.answer_to(self.request) if self.request and self._is_current else None

    @property
    def error(self) -> CaseError | None:
        """Why the present request has no answer, if it was refused."""
        reply = self._reply_to(self.request)
        outcome = reply.outcome if reply else self._refusal
        return outcome if isinstance(outcome, CaseError) and self._is_current else None

    @property
    def latest(self) -> Answer | None:
        """The answer that came last, which may be out of date."""
        return _unless_error(self._replies[-1]) if self._replies else None

    def answer_to(self, request: Request[T]) -> T | None:
        """A remembered answer, such as that of the first stage of a study."""
        return None if self._document.error else _unless_error(self._reply_to(request))

    def ask(self, request: Request[Answer] | None, may_start: bool = True) -> None:
        """Stop any other request. Start this one, unless it is answered, running or cancelled."""
        self._asked_of, self._refusal = self._document.revision, None
        if request != self.request or self._document.error:
            self.worker.cancel()
            self.request, self.is_cancelled = request, False
        is_settled = self.is_busy or self.is_cancelled or self._reply_to(request)
        if request and may_start and not (is_settled or self._document.error):
            self.worker.start(request.run, partial(self._take, request))

    def refuse(self, error: CaseError) -> None:
        """Record why no request can be made."""
        self.ask(None)
        self._refusal = error

    def extend_to(self, case: Case) -> None:
        """Keep the present answer for the same request about `case`, which the study proposed."""
        if (asked := self.request) and (reply := self._reply_to(asked)):
            others = asked.arguments[1:]
            reply.requests.append(Request.of(asked.function, case, *others, **asked.options))

    def cancel(self) -> None:
        """Stop the work, until the request changes or `is_cancelled` is cleared."""
        if self.is_busy:
            self.worker.cancel()
            self.is_cancelled = True
            self.changed.emit()

    def forget(self) -> None:
        self.ask(None)
        self._replies.clear()

    @property
    def _is_current(self) -> bool:
        return self._asked_of is self._document.revision

    def _reply_to(self, request: Request[Any] | None) -> _Reply | None:
        return next((reply for reply in self._replies if request in reply.requests), None)

    def _take(self, request: Request[Answer], outcome: Answer | CaseError) -> None:
        self._replies.append(_Reply([request], outcome))
        self.changed.emit()


def what_is_studied(case: Case) -> object:
    """What a study reads of a case, which is not its title, notes or figures.

    A scenario changes values as they are written: a head of "0 bar" moves with its pipe, but one
    of "0 m" does not. So with scenarios the written values count too.
    """
    written = case.scenarios and [case.draft.get((section,)) for section in PHYSICS]
    return case.physics, case.scenarios, case.load_cases, case.uncertainty, written, _Guesses(case)


@dataclass(frozen=True, eq=False)
class _Guesses:
    """They are worked out only if all else is equal, so a drag does not pay for them."""

    case: Case

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Guesses):
            return NotImplemented
        is_same = self.case.draft is other.case.draft
        return is_same or guessed_keys(self.case) == guessed_keys(other.case)

    def __hash__(self) -> int:
        return 0


def _unless_error(reply: _Reply | None) -> Any:
    return reply.outcome if reply and not isinstance(reply.outcome, CaseError) else None
