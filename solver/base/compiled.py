"""Compiling the hot loops with numba, and the tables of named fields that they work on."""

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any, Generic, ParamSpec, TypeVar, cast, get_args, get_origin

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from .kernel_cache import KernelCache, cache_folder

P = ParamSpec("P")
R = TypeVar("R")
Row = TypeVar("Row")

# Kernels allocate nothing, so they can do without reference counts, which cost more than a step.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INNER: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
_TYPES = {float: np.float64, int: np.int64, bool: np.bool_}


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that only other compiled code calls."""
    return cast(Any, numba.njit(**_OPTIONS, **_INNER)(function))


def _instruction(name: str) -> Callable[..., Any]:
    """A generator of the call to one of LLVM's intrinsic functions of doubles."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double] * len(values))
        function = builder.module.declare_intrinsic(name, [double], kind)
        return builder.call(function, values, fastmath=("nnan", "nsz"))

    return generate


greater: Any = intrinsic(lambda _, a, b: (a(a, b), _instruction("llvm.maxnum")))
lesser: Any = intrinsic(lambda _, a, b: (a(a, b), _instruction("llvm.minnum")))
"""`max` and `min` in one instruction. Python's check for NaN would halve a sweep's speed."""
multiply_add: Any = intrinsic(lambda _, a, b, c: (a(a, b, c), _instruction("llvm.fmuladd")))
"""a b + c, in one instruction where the processor has it."""


class Kernel(Generic[P, R]):
    """Mark a compiled function that Python calls."""

    def __init__(self, function: Callable[P, R]) -> None:
        folder = cache_folder(Path(inspect.getfile(function)).parent)
        self._dispatcher: Any = numba.njit(**_OPTIONS)(function)
        self._cache = KernelCache(function, folder) if folder else None
        if self._cache:
            self._dispatcher._cache = self._cache

    @property
    def is_ready(self) -> bool:
        """False if the next call must first compile, which takes some seconds."""
        return bool(self._dispatcher.overloads or (self._cache and self._cache.files.is_filled))

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        return self._dispatcher(*arguments, **keywords)


def table(kind: type[Row], rows: Sequence[Row]) -> Sequence[Row]:
    """Rows of a dataclass as an array, whose fields compiled code reads and sets by name.

    A field is a number, another dataclass, or an array of fixed length: `Annotated[Floats, 4]`.
    Fields of any other type are for Python alone, and are left out.
    """
    read, flat = _flattened(kind)
    return cast(Any, np.array(list(map(read, rows)), dtype=flat).view(_record_type(kind)))


def sparse_table(kind: type[Row], rows: Sequence[Iterable[object]]) -> Sequence[Row]:
    """A `table` of zeros, but for each row's given records, each put in the field of its type."""
    array = np.zeros(len(rows), _record_type(kind))
    names = {field.type: field.name for field in dataclasses.fields(cast(Any, kind))}
    for index, records in enumerate(rows):
        for record in records:
            if name := names.get(type(record)):
                array[name][index] = table(type(record), [record])[0]
    return cast(Any, array)


def as_table(kind: type, values: np.ndarray) -> Any:
    """A `table` from an array whose last axis holds the fields, all of which are floats."""
    return np.ascontiguousarray(values, dtype=float).view(_record_type(kind))[..., 0]


def column(rows: Sequence[Any], name: str | list[str]) -> np.ndarray:
    """One field of a `table`, or rows of several."""
    return cast(Any, rows)[name]


@cache
def _flattened(kind: type) -> tuple[Callable[[object], Any], np.dtype]:
    """A reader of a row's innermost fields, and their layout, which numpy fills far faster."""

    def innermost(record: Any, path: str, start: int) -> Iterator[tuple[str, np.dtype, int]]:
        for name, (held, offset) in record.fields.items():
            if held.names:
                yield from innermost(held, f"{path}{name}.", start + offset)
            else:
                yield path + name, held, start + offset

    record = _record_type(kind)
    names, formats, offsets = zip(*innermost(record, "", 0), strict=True)
    layout = {"names": names, "formats": formats, "offsets": offsets, "itemsize": record.itemsize}
    return attrgetter(*names), np.dtype(cast(Any, layout))


@cache
def _record_type(kind: Any) -> np.dtype:
    def held_as(kind: Any) -> object:
        if get_origin(kind) is Annotated:
            return np.float64, get_args(kind)[1:]
        return _record_type(kind) if dataclasses.is_dataclass(kind) else _TYPES.get(kind)

    fields = ((field.name, held_as(field.type)) for field in dataclasses.fields(kind))
    return np.dtype([(name, held) for name, held in fields if held is not None], align=True)
