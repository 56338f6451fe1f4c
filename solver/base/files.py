"""Reading text in the encodings that editors use, and replacing files atomically."""

import codecs
import contextlib
import os
import re
import secrets
import shutil
import sys
import time
from pathlib import Path

from . import limits
from .errors import CaseError
from .messages import Message

_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark starts like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # seconds between attempts on a file that is in use
_MAC_ACL_AND_ATTRIBUTES = 0b101
# Other code pages make runs of high bytes, and damaged UTF-8 keeps its pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]")


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    """The content of a user's file. Raises `CaseError` if it is unreadable or too large."""
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except OSError as error:
        raise CaseError(Message("file.unreadable", reason=error.strerror)) from None
    if len(content) > most:
        raise CaseError(Message("file.too_large", megabytes=most // 10**6))
    return content


def decode(content: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows' code page 1252, and make all line ends LF."""
    for encoding in _encodings(content):
        with contextlib.suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            if "\0" not in text and not (encoding == "cp1252" and _NOT_WESTERN.search(content)):
                return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise CaseError(Message("file.unknown_encoding"))


def _encodings(content: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)]:
        return marked[:1]
    if content.count(0) > len(content) / 4:  # every other byte of Latin text in UTF-16 is zero
        return ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def write_atomically(path: Path, content: bytes) -> None:
    """Replace a file in one step: whatever goes wrong, the old content stays whole."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".bergeron-{secrets.token_hex(6)}.tmp"
    try:
        if path.exists() and not path.is_file():  # a pipe or a terminal must not be replaced
            path.write_bytes(content)
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise CaseError(Message("file.read_only", path=str(path)))
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            _copy_attributes(target, temporary)
        _replace(temporary, target)
    except OSError as error:
        raise CaseError(Message("file.unwritable", path=str(path), reason=error.strerror)) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _copy_attributes(old: Path, new: Path) -> None:
    """Copy the owner, group, mode and extended attributes, as far as this user may."""
    if sys.platform != "win32":
        for owners in ((-1, old.stat().st_gid), (old.stat().st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(new, *owners)
    with contextlib.suppress(OSError):
        shutil.copystat(old, new)  # on Linux, that takes the extended attributes along
    os.utime(new)
    if sys.platform == "darwin":
        import ctypes

        ctypes.CDLL(None).copyfile(bytes(old), bytes(new), None, _MAC_ACL_AND_ATTRIBUTES)


def _replace(new: Path, old: Path) -> None:
    """Retry, since Windows refuses while another program, such as a scanner, has the file open."""
    for pause in _PAUSES:
        try:
            new.replace(old)
            return
        except PermissionError:
            time.sleep(pause)
    raise CaseError(Message("file.in_use", path=str(old)))
