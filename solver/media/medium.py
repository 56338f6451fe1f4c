"""The solver works in heads, flows and pipes. A medium gives its own terms for those."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..base import CaseError, Message
from ..base.units import LENGTH, Dimension
from ..devices import Device
from ..schema.tables import Section

_NAMED_CHOICES = ("across", "up")  # keys whose values are the names of quantities


@dataclass(frozen=True, eq=False)
class Medium:
    name: str
    head: Dimension
    flow: Dimension
    section: type[Section]
    devices: tuple[type[Device], ...]
    bare_end: Message | None
    """The name for an end without a device. None if that would be a guess."""
    words: Mapping[str, str] = field(default_factory=dict)
    """The medium's term for each hydraulic one, in messages and in the keys of a case file."""
    foreign: tuple[str, ...] = ()
    """The keys that have no meaning in this medium."""
    chainage: Dimension = LENGTH

    @property
    def is_liquid(self) -> bool:
        return not self.words

    @cached_property
    def kinds(self) -> dict[str, type[Device]]:
        return {device.model_fields["kind"].default: device for device in self.devices}

    def to_file(self, written: object) -> Any:
        """A draft's data, with the hydraulic keys turned into this medium's."""
        return written if self.is_liquid else _renamed(written, dict(self.words))

    def from_file(self, written: object) -> Any:
        """A file's data under the hydraulic keys. The file itself may not use those."""
        if self.is_liquid:
            return written
        hydraulic = {term: word for word, term in reversed(list(self.words.items()))}
        _refuse_hydraulic_keys(written, self)
        return _renamed(written, hydraulic)


def _renamed(written: object, words: dict[str, str]) -> Any:
    if isinstance(written, list):
        return [_renamed(item, words) for item in written]
    if not isinstance(written, dict):
        return written
    renamed = {}
    for key, value in written.items():
        if key in _NAMED_CHOICES and isinstance(value, str):
            value = words.get(value, value)
        elif key == "unset" and isinstance(value, list):
            value = [_translated(str(each), words) for each in value]
        elif key != "points":
            value = _renamed(value, words)
        renamed[_translated(key, words)] = value
    return renamed


def _translated(key: str, words: Mapping[str, str]) -> str:
    """Translate a key. In `NAME.KEY`, the user's name stays as it is."""
    name, dot, last = key.rpartition(".")
    return name + dot + "_".join(words.get(word, word) for word in last.split("_"))


def _refuse_hydraulic_keys(written: object, medium: Medium) -> None:
    """Raise a `CaseError` at any hydraulic key for which the medium has another term."""
    for key, value in written.items() if isinstance(written, dict) else ():
        if (term := _translated(key, medium.words)) != key:
            raise CaseError(Message("medium.foreign_key", key=key, medium=medium.name, own=term))
        _refuse_hydraulic_keys(value, medium)
    for item in written if isinstance(written, list) else ():
        _refuse_hydraulic_keys(item, medium)
