"""Keeping compiled machine code for the next start, and never running a damaged copy."""

import hashlib
import os
import pickle
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from platformdirs import user_cache_path

_LAST_TRIED = 0, 68  # the newest version of numba whose private methods are known to suit
_CONFIGURING = threading.Lock()


class _CheckedFiles(IndexDataCacheFile):
    """Cache files with a checksum. numba's have none, so one bad block would crash every run.

    A file that fails its check counts as missing, and so is compiled and written anew.
    """

    def _dump(self, obj: object) -> bytes:
        content = super()._dump(obj)
        return content + hashlib.sha256(content).digest()

    def _load_index(self) -> dict[object, str]:
        content, version = _read(self._index_path), pickle.dumps(self._version, protocol=-1)
        is_sound = content.startswith(version) and _is_sound(content[len(version) :])
        return super()._load_index() if is_sound else {}

    def _load_data(self, name: str) -> object:
        return super()._load_data(name) if self._holds(name) else None

    def _holds(self, name: str) -> bool:
        return _is_sound(_read(self._data_path(name)))

    @property
    def is_filled(self) -> bool:
        return any(map(self._holds, self._load_index().values()))


def _read(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError:
        return b""


def _is_sound(content: bytes) -> bool:
    return hashlib.sha256(content[:-32]).digest() == content[-32:]


class KernelCache(FunctionCache):
    """numba's cache of one kernel, in a folder of our choice and with checked files."""

    def __init__(self, function: Callable[..., object], folder: Path) -> None:
        with _CONFIGURING:
            config = cast(Any, numba).config
            usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
            try:
                super().__init__(function)
            finally:
                config.CACHE_DIR = usual
        naming: Any = self._impl
        name, stamp = naming.filename_base, naming.locator.get_source_stamp()
        self.files = self._cache_file = _CheckedFiles(self._cache_path, name, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Skip loading numba's whole compiler before reading a cache, which takes half a second.

        A kernel that allocates nothing needs none of it. Versions later than `_LAST_TRIED` load it
        as usual.
        """
        if numba.version_info.short > _LAST_TRIED:
            return super().load_overload(sig, target_context)
        return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only time
            super().save_overload(sig, data)


def cache_folder(package: Path) -> Path | None:
    """A folder named after all the source that a kernel may call, or None if none can be written.

    numba by itself watches only the kernel's own file, and would run stale code after an upgrade.
    """
    laws = (Path(__file__).parents[1] / "devices" / name for name in ("equation.py", "dynamics.py"))
    sources = [*sorted(package.glob("*.py")), Path(__file__).with_name("compiled.py"), *laws]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("bergeron"))
    folder = root / f"{package.name}-{numba.__version__}-{digest[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
