"""The sheets of a user's file. The format is found from the content, as the suffix may be wrong."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from ..base import CaseError, Message, files, limits
from . import workbook
from .cells import MOST_CELLS, TOO_LARGE, Sheet
from .code_pages import text_of
from .text import sheet_of_text

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TIMEOUT = 90  # seconds
_SPARSE, _UNREADABLE = Message("table.sparse"), Message("table.unreadable")


def read_sheets(path: Path) -> list[Sheet]:
    content = files.read_bytes(path, limits.TABLE_BYTES)
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _read_workbook(content)
    return [sheet_of_text(text_of(content))]


def _read_workbook(content: bytes) -> list[Sheet]:
    if content.startswith(_ZIP) and _unpacked_size(content) > limits.TABLE_BYTES:
        raise CaseError(TOO_LARGE)
    command = [sys.executable, "-P", workbook.__file__, str(MOST_CELLS)]
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_TIMEOUT, creationflags=hidden
        )
    except subprocess.TimeoutExpired:
        raise CaseError(_UNREADABLE) from None
    if done.returncode:
        reasons = {workbook.TOO_LARGE: TOO_LARGE, workbook.SPARSE: _SPARSE}
        raise CaseError(reasons.get(done.returncode, _UNREADABLE))
    return [Sheet(name, rows) for name, rows in json.loads(done.stdout).items()]


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise CaseError(_UNREADABLE) from None
