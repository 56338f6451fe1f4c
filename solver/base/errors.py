"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches

Place = tuple[str | int, ...]
"""The way to a value in a case file, such as `("pipe", 0, "length")`."""


class CaseError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""

    def __init__(self, message: str, place: Place = ()) -> None:
        super().__init__(message)
        self.place = place


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    choices = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f'Did you mean "{choices[nearest[0]]}"?'
    return f"Use one of: {', '.join(choices.values())}."
