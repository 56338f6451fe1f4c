"""SHIM: messages that also pass for `str`, until all their readers put them into words."""

from ..base.messages import Message


class _Both(str, Message):
    __init__ = object.__init__
    __str__ = str.__str__

    def __getitem__(self, key):
        is_name = isinstance(key, str)
        return dict(self.arguments)[key] if is_name else str.__getitem__(self, key)


def both(said) -> Message:
    if said is None or isinstance(said, _Both):
        return said
    said = getattr(said, "message", said)
    made = _Both(str(said))
    vars(made).update(id=said.id, arguments=said.arguments)
    return made
