"""What a remedy declares: what may be chosen of it, and how that goes into a case."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from ..base import Argument, Message
from ..case.draft import Draft
from ..case.model import Case
from ..case.scenario_edits import with_scenario_edit
from ..case.scenarios import unscaled
from ..case.validation import validate
from ..verdict.result import Result
from .bare_line import BareLine

Values = Mapping[str, Any]
"""The value that is chosen for each freedom, by its key."""


class Freedom(NamedTuple):
    """One thing that the search may choose."""

    key: str
    steps: Sequence[Any]
    """Its possible values. Those of a size protect ever better."""
    start: int = 0
    """The index of the value to try first."""
    is_size: bool = True
    """A size is made as small as will pass. Any other setting is chosen to let it be smaller."""
    damps: bool = False
    """Whether, of the settings that need the same size, that with the lowest peak is best."""

    @classmethod
    def size(cls, key: str, steps: Sequence[float], guess: float) -> "Freedom":
        return cls(key, steps, min(range(len(steps)), key=lambda n: abs(steps[n] - guess)))


class Purchase(NamedTuple):
    """One part of a remedy, as it is to be ordered."""

    message: Message
    brief: Argument
    """The one figure by which it is compared with others."""
    sizes: dict[str, float]
    """In SI, by `NAME.KEY`."""
    objection: Message | None = None
    """Why this size could hardly be built or run, although the line would pass."""


class Remedy(ABC):
    """One way to protect one line. It is not tried if it has no `freedoms` there."""

    kind: ClassVar[str]
    """The remedy's name in the JSON, and in a scenario's `remedy`."""
    title: ClassVar[Message]

    def __init__(self, line: BareLine, is_auxiliary: bool = False) -> None:
        self.line, self.stock = line, line.stock
        self.is_auxiliary = is_auxiliary
        """Whether it is the second of a pair, and only helps the first."""

    @abstractmethod
    def freedoms(self) -> list[Freedom]:
        """The sizes come in the order in which they are to be cut down."""

    @abstractmethod
    def fit(self, draft: Draft, values: Values) -> Draft:
        """The whole case with this remedy."""

    @staticmethod
    @abstractmethod
    def purchases(case: Case) -> Iterator[Purchase]:
        """What one scenario's case has of this remedy."""

    def shortcoming(self, result: Result) -> Message | None:
        """Why a run will not do, although it may meet the criteria."""
        return None

    def completed(self, draft: Draft, results: Sequence[Result]) -> Draft:
        """Add any size that follows from the runs."""
        return draft

    def limitation(self) -> Message | None:
        """What a remedy of this kind cannot do for this line, to explain its failure."""
        return None


def in_every_design_scenario(whole: Draft, change: Callable[[Case], Draft]) -> Draft:
    """Change the base, and then any design scenario whose own values hide that change.

    The change must leave alone a case that it has changed already.
    """
    case = validate(change(validate(whole)))
    whole = case.draft
    for scenario in (own for own in case.scenarios if own.design):
        before = unscaled(case, scenario)
        if (after := change(validate(before))) != before:
            whole = with_scenario_edit(whole, scenario.name, before, after)
    return whole
