"""The one error that bad input raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from .messages import Key, Message
from .wording import Wording

Place = tuple[str | int, ...]
"""The path to a value in a case file, such as `("pipe", 0, "length")`."""


class CaseError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""

    def __init__(
        self, message: Message | str, place: Place = (), wording: Wording | None = None
    ) -> None:
        super().__init__(message)
        is_record = isinstance(message, Message)
        self.message = message if is_record else Message("error.verbatim", text=message)
        self.place, self.wording = place, wording

    def __str__(self) -> str:
        return (self.wording or Wording()).say(self.message)

    def __repr__(self) -> str:
        return f"CaseError({str(self)!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.message, self.place, self.wording)


@contextmanager
def errors_in(wording: Wording) -> Iterator[None]:
    """Give a case's units and terms to any `CaseError` that has none yet."""
    try:
        yield
    except CaseError as error:
        error.wording = error.wording or wording
        raise


@contextmanager
def errors_at(*place: str | int) -> Iterator[None]:
    """Place any `CaseError` of the block within a table or a key of the case file."""
    try:
        yield
    except CaseError as error:
        raise CaseError(error.message, (*place, *error.place)) from None


def suggest(word: str, known: Iterable[str], are_keys: bool = False) -> Message:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    choices = {choice.lower(): Key(choice) if are_keys else choice for choice in known}
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return Message("error.did_you_mean", word=choices[nearest[0]])
    return Message("error.use_one_of", words=list(choices.values()))
