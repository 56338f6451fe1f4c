"""The sheets of a user's file. Its content tells its format: the suffix often lies."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from ..base import files, limits
from ..base.errors import CaseError
from . import workbook
from .cells import MOST_CELLS, MOST_ROWS, TOO_LARGE, Sheet
from .text import sheet_of_text

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_WESTERN_LETTERS = "éèêàçäöüßÉÄÖÜ²³°µ\u00a0"
_PATIENCE = 30  # seconds
_UNREADABLE = (
    "cannot be read as a workbook: it is damaged, locked with a password or too large. "
    "Save the points as CSV."
)


def read_sheets(path: Path) -> list[Sheet]:
    content = files.read_bytes(path)
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _read_workbook(content)
    return [sheet_of_text(_decode(content))]


def _decode(content: bytes) -> str:
    """What is not Unicode is read in the code page that gives the most Western letters."""
    try:
        text = files.decode(content)
    except CaseError:
        from charset_normalizer import from_bytes

        if b"\0" in content or not (match := from_bytes(content[:50_000]).best()):
            raise CaseError("is neither text nor a workbook. Save it as CSV or xlsx.") from None
        text = content.decode(match.encoding, "replace")
    if b"\0" in content or text.isascii() or "\ufffd" not in content.decode("utf-8", "replace"):
        return text
    readings = (text, *(content.decode(page, "replace") for page in _WESTERN_PAGES))
    return max(readings, key=lambda reading: sum(map(reading.count, _WESTERN_LETTERS)))


def _read_workbook(content: bytes) -> list[Sheet]:
    if content.startswith(_ZIP) and _unpacked_size(content) > 2 * limits.FILE_BYTES:
        raise CaseError(TOO_LARGE)
    command = [sys.executable, "-P", workbook.__file__, str(MOST_ROWS), str(MOST_CELLS)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_PATIENCE)
    except subprocess.TimeoutExpired:
        raise CaseError(_UNREADABLE) from None
    if done.returncode:
        raise CaseError(TOO_LARGE if done.returncode == workbook.TOO_LARGE else _UNREADABLE)
    return [Sheet(name, rows) for name, rows in json.loads(done.stdout).items()]


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise CaseError(_UNREADABLE) from None
