"""Converting the values that a Python program passes to those that a case file can hold."""

import math
import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, cast

import numpy as np

from ..base import CaseError, Message, limits
from ..schema.point_lists import bare_cells

_DEEPEST = limits.DEPTH - 4  # leaves room for the tables around the value
_MOST_VALUES = limits.FILE_BYTES // 4  # more could not be saved and read again
_LARGEST_INTEGER = 2**63 - 1  # in TOML


def plain_value(value: object, argument: str = "value") -> Any:
    """A copy of a value as TOML's own types: bool, int, float, str, list and dict. None stays.

    Raises a `CaseError` that names the `argument` if a case file cannot hold the value.

    >>> plain_value({"points": np.array([[0, 0.1]], np.float32), "nodes": ("a", np.str_("b"))})
    {'points': [[0.0, 0.1]], 'nodes': ['a', 'b']}
    """
    return None if value is None else _Converter(argument).convert(value, _DEEPEST)


def plain_text(text: object, argument: str) -> str:
    """An argument that must be text, and one that can be saved as UTF-8."""
    if not isinstance(text, str):
        raise CaseError(Message("python_value.not_text", argument=argument, type=type_name(text)))
    try:
        return str.encode(text).decode()
    except UnicodeEncodeError:
        raise CaseError(Message("python_value.not_unicode", argument=argument)) from None


def plain_path(path: object, argument: str = "path") -> str:
    """An argument that must name a file, as a `str` or a `Path`."""
    name = path.__fspath__() if isinstance(path, os.PathLike) else path
    if not isinstance(name, str):
        raise CaseError(Message("python_value.not_a_path", argument=argument, type=type_name(path)))
    try:
        is_name = name and b"\0" not in os.fsencode(name)
    except UnicodeEncodeError:
        is_name = False
    if not is_name:
        raise CaseError(Message("python_value.not_a_file_name", argument=argument))
    return str(name)


def type_name(value: object) -> str:
    return "None" if value is None else type(value).__name__


class _Converter:
    """Converts one argument, and counts its values so that an endless one is refused early."""

    def __init__(self, argument: str) -> None:
        self._argument, self._room = argument, _MOST_VALUES

    def convert(self, value: Any, depth: int) -> Any:
        argument = self._argument
        if depth < 0:
            raise CaseError(Message("python_value.too_deep", argument=argument))
        match value:
            case list() | tuple() | range():
                self._count(value)
                if max(map(abs, bare_cells(value)), default=math.inf) < _LARGEST_INTEGER:
                    return [[*row] for row in cast("Any", value)]  # many times faster for points
                return [self.convert(item, depth - 1) for item in value]
            case bool() | np.bool_():
                return bool(value)
            case str():
                return plain_text(value, argument)
            case np.timedelta64():  # an integer to numpy, but of an unknown unit
                pass
            case Real() | Decimal():
                return self._number(value)
            case np.ma.MaskedArray():
                raise CaseError(Message("python_value.masked", argument=argument))
            case np.ndarray() if type(value) in (np.ndarray, np.matrix, np.memmap):
                return self._array(np.asarray(value), depth)  # other subclasses may carry units
            case Mapping():
                self._count(value)
                if not all(isinstance(key, str) for key in value):
                    raise CaseError(Message("python_value.key_not_text", argument=argument))
                given = ((key, item) for key, item in value.items() if item is not None)
                return {plain_text(k, argument): self.convert(v, depth - 1) for k, v in given}
        name = type_name(value)
        raise CaseError(Message("python_value.wrong_type", argument=argument, type=name))

    def _number(self, value: Real | Decimal) -> int | float:
        """The shortest digits of a float32 are what was meant: 0.1, and not 0.10000000149."""
        try:
            number = float(str(value) if type(value) in (np.float16, np.float32) else value)
        except (OverflowError, ValueError):
            number = math.inf
        if not math.isfinite(number):
            raise CaseError(Message("python_value.not_finite", argument=self._argument))
        is_integer = isinstance(value, Integral) and abs(int(value)) <= _LARGEST_INTEGER
        return int(value) if is_integer else number  # pyright: ignore[reportArgumentType]

    def _array(self, array: np.ndarray, depth: int) -> Any:
        if array.ndim == 0:
            return self.convert(array[()], depth - 1)
        if array.ndim > 2:
            message = Message("python_value.dimensions", argument=self._argument, count=array.ndim)
            raise CaseError(message)
        self._count(array.flat)
        rows = self.convert(array.tolist() if array.dtype == float else list(array), depth)
        if len({len(row) if isinstance(row, list) else None for row in rows}) > 1:
            raise CaseError(Message("python_value.ragged", argument=self._argument))
        return rows

    def _count(self, items: Any) -> None:
        try:
            self._room -= len(items)
        except OverflowError:  # a range may be longer than any list
            self._room = -1
        if self._room < 0:
            raise CaseError(Message("python_value.too_long", argument=self._argument))
