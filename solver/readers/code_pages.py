"""Decoding a text file whose encoding is not marked."""

import codecs
import re

from ..base import CaseError, Message, files
from .headers import known_unit, split_header
from .roles import KINDS

_PAGES = ("cp1252", "cp850", "mac_roman", "cp1250", "cp852", "cp1251", "cp866", "cp1253", "cp932")
_LATIN = ("éèêàâçîôûùëïäöüß", "áéíóúñãõçâê", "åäöæø", "áčďéěíľňóôřšťúůýž", "ąćęłńóśźż", "áéíóöőúüű")
_SIGNS = "²³°µ\u00a0"
_OTHER_WORDS = re.compile(
    r"(?<![^\W\d_])(?:[А-я][а-я]+|[А-Я]{2,}|[Ά-ώ][ά-ώ]+|[ぁ-ヿ一-鿿]{2,})(?![^\W\d_])"
)
_SAMPLE = 50_000
_ROLES = {role for wanted in KINDS.values() for role in wanted.roles}


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("as_western", _as_western)


def text_of(content: bytes) -> str:
    """Decode a file: as Unicode, or else in the code page that makes most sense of its headers."""
    if b"\0" in content:
        try:
            return files.decode(content)
        except CaseError:
            return _with_a_stray_byte(content)
    try:
        return content.decode()
    except UnicodeDecodeError:
        ways = [("utf-8", "as_western")]
        ways += [(page, "replace") for page in (*_PAGES, *_guess(content))]
        return content.decode(*max(ways, key=lambda way: _merit(content[:_SAMPLE], *way)))


def _with_a_stray_byte(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in (trimmed := content.rstrip(b"\0")) and trimmed.count(0) > 1:
        raise CaseError(Message("table.not_text"))
    return text_of(trimmed.replace(b"\0", b""))


def _guess(content: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    match = from_bytes(content[:_SAMPLE]).best()
    return [match.encoding] if match and not match.encoding.startswith("utf") else []


def _merit(content: bytes, encoding: str, errors: str) -> tuple[int, int]:
    """Score an encoding by the known words and units that it gives, and then by its letters."""
    text = content.decode(encoding, errors)
    cells = [cell for cell in re.split(r"[\n\r;,\t|]", text) if not cell.isascii()][:60]
    known = sum(
        bool(known_unit(unit)) + any(role.named_by(words) for role in _ROLES)
        for words, unit in map(split_header, cells)
    )
    if encoding == "utf-8":
        whole = len(re.findall("[\x80-\u04ff\u2000-\u9fff]", content.decode(encoding, "ignore")))
        if whole >= content.decode(encoding, "replace").count("\ufffd"):
            return known, len(content)
    letters = re.findall(r"[^\0-\x7f]", text.lower())
    fitting = [sum(letter in alphabet + _SIGNS for letter in letters) for alphabet in _LATIN]
    fitting.append(sum(map(len, _OTHER_WORDS.findall(text))) + sum(map(text.count, _SIGNS)))
    return known, max(fitting) - len(letters) - (encoding == "utf-8")
