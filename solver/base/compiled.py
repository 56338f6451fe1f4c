"""Compiling the hot loops with numba, and keeping the machine code for the next start."""

import dataclasses
import hashlib
import inspect
import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core.caching import FunctionCache
from numba.extending import intrinsic
from platformdirs import user_cache_path

P = ParamSpec("P")
R = TypeVar("R")
Row = TypeVar("Row")

# Kernels allocate nothing, so they can do without reference counts, which cost more than a step.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INNER: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
_TYPES = {float: np.float64, int: np.int64, bool: np.bool_}
_LAST_TRIED = 0, 68
_CONFIGURING = threading.Lock()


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


class _QuickCache(FunctionCache):
    """numba loads its whole compiler before reading a cache, which takes half a second.

    A kernel that allocates nothing needs none of it. Later versions than those tried keep their
    own way.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if numba.version_info.short > _LAST_TRIED:
            return super().load_overload(sig, target_context)
        return self._load_overload(sig, target_context)


class Kernel(Generic[P, R]):
    """Mark a compiled function that Python calls."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._folder = _cache_folder(Path(inspect.getfile(function)).parent)
        self._dispatcher: Any = numba.njit(**_OPTIONS)(function)
        if self._folder:
            with _CONFIGURING:
                config = cast(Any, numba).config
                usual, config.CACHE_DIR = config.CACHE_DIR, str(self._folder)
                try:
                    self._dispatcher._cache = _QuickCache(function)
                finally:
                    config.CACHE_DIR = usual

    @property
    def is_ready(self) -> bool:
        """False if the next call must first compile, which takes some seconds."""
        return bool(
            self._dispatcher.overloads or (self._folder and any(self._folder.rglob("*.nbc")))
        )

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        try:
            return self._dispatcher(*arguments, **keywords)
        except (OSError, EOFError, pickle.UnpicklingError):  # a full disk, or a damaged cache
            for file in self._folder.rglob("*.nb[ic]") if self._folder else ():
                file.unlink(missing_ok=True)
            self._dispatcher = numba.njit(**_OPTIONS)(self._function)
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


def _cache_folder(package: Path) -> Path | None:
    """A folder named after all the source that a kernel may call, or None if none can be written.

    numba by itself watches only the kernel's own file, and would run stale code after an upgrade.
    """
    laws = (Path(__file__).parents[1] / "devices" / name for name in ("equation.py", "dynamics.py"))
    sources = [*sorted(package.glob("*.py")), Path(__file__), *laws]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("bergeron"))
    folder = root / f"{package.name}-{numba.__version__}-{digest[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
