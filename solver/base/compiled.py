"""Compiling the hot loops with numba."""

import dataclasses
import inspect
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar, cast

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
    """What numba needs to call one of LLVM's own functions of doubles."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double] * len(values))
        function = builder.module.declare_intrinsic(name, [double], kind)
        return builder.call(function, values, fastmath=("nnan", "nsz"))

    return generate


greater: Any = intrinsic(lambda _, a, b: (a(a, b), _instruction("llvm.maxnum")))
lesser: Any = intrinsic(lambda _, a, b: (a(a, b), _instruction("llvm.minnum")))
"""One instruction each. The care that `max` and `min` take over NaN would halve a sweep's speed."""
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
    """Rows of a dataclass as an array, whose fields compiled code reads and sets by name."""
    values = [tuple(vars(row).values()) for row in rows]
    return cast(Any, np.array(values, dtype=_record_type(kind)))


def column(rows: Sequence[Any], name: str | list[str]) -> np.ndarray:
    """One field of a `table`, or rows of several."""
    return cast(Any, rows)[name]


@cache
def _record_type(kind: Any) -> np.dtype:
    return np.dtype(
        [(f.name, _TYPES[cast(Any, f.type)]) for f in dataclasses.fields(kind)], align=True
    )
