"""Standard output and error, which may be missing, redirected, or unable to encode a letter."""

import codecs
import errno
import io
import os
import sys
import unicodedata

_PLAIN = {"×": "x", "−": "-", "–": "-", "’": "'", "′": "'", "√": "sqrt", "…": "...", "·": "*"}
_PLAIN |= {"°": "deg", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "½": "1/2"}


def prepare() -> None:
    """Write UTF-8 to a file or a pipe, unless the user has named another encoding."""
    codecs.register_error("spell", _spelt)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # started without a console
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            prefers_utf8 = not stream.isatty() and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if prefers_utf8 else None, errors="spell")


def is_closed_pipe(error: Exception) -> bool:
    """Whether the reader has gone. Windows says "invalid argument" in place of "broken pipe"."""
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid)


def discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(letter: str) -> str:
    bare = unicodedata.normalize("NFKD", letter)
    if (name := unicodedata.name(bare[0], "")).startswith("GREEK"):
        return name.split()[-1].lower() if "SMALL" in name else name.split()[-1].capitalize()
    return _PLAIN.get(letter) or bare.encode("ascii", "ignore").decode() or "?"
