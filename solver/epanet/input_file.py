"""The text of an EPANET file, made safe for the library with every line's number kept."""

import re
from collections import defaultdict
from contextlib import suppress

from ..base import CaseError, Message
from ..readers.code_pages import text_of

_TOKEN = re.compile(r'"[^"]*"|[^\s"]+')
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?", re.IGNORECASE)
_LONGEST = 31  # bytes of a name
_NOT_NEEDED = ("TITLE", "TAGS", "LABELS", "BACKDROP", "REPORT", "VERTICES")
_NAMING_A_FILE = ("HYDRAULICS", "MAP")

Row = tuple[int, list[str]]
"""The index of a line, and its words."""


class InputFile:
    def __init__(self, content: bytes) -> None:
        self.lines = re.split(r"\r\n|\r|\n", text_of(content).lstrip("\ufeff").rstrip("\x1a"))
        self.sections: dict[str, list[Row]] = defaultdict(list)
        self._headers: dict[int, str] = {}
        section = ""
        for index, line in enumerate(self.lines):
            words = [word.strip('"') for word in _TOKEN.findall(line.partition(";")[0])]
            if words and (header := re.match(r"\[(\w+)\]", words[0])):
                section = self._headers[index] = header[1].upper()
            elif words and section != "END":
                self.sections[section].append((index, words))
        if not self.sections["PIPES"]:
            raise CaseError(Message("epanet.no_pipes"))
        self.title = next((" ".join(words) for _, words in self.sections["TITLE"]), "")
        tagged = (words for _, words in self.sections["TAGS"] if len(words) > 2)
        self.link_tags = {words[1]: words[2] for words in tagged if words[0].upper() == "LINK"}
        self._aliases: dict[str, str] = {}
        self.humps = self._humps()
        """For each pump curve that rises, which EPANET refuses: its points, and those that fall."""
        self.safe_lines = self._safe_lines()
        self._names = {alias: name for name, alias in self._aliases.items()}

    def option(self, name: str, default: float) -> float:
        """Read an option by the start of its name. The library would cut it to a whole number."""
        rows = [words for _, words in self.sections["OPTIONS"] if words[0].upper().startswith(name)]
        for word in (words[-1] for words in reversed(rows)):
            with suppress(ValueError):
                return float(word)
        return default

    def restored(self, text: str) -> str:
        """Put the file's names back in place of their aliases."""
        return re.sub(r"~\d+~", lambda alias: self._names.get(alias[0], alias[0]), text)

    def line_of(self, node: str) -> int:
        rows = (row for kind in ("JUNCTIONS", "RESERVOIRS", "TANKS") for row in self.sections[kind])
        return next((index + 1 for index, words in rows if words[0] == node), 1)

    def _safe_lines(self) -> list[str]:
        lines = [""] * len(self.lines)
        for index, section in self._headers.items():
            lines[index] = f"[{section}]"
        left_out = {i for every, kept in self.humps.values() for i in every.keys() - kept}
        left_out |= {i for i, w in self.sections["OPTIONS"] if w[0].upper() in _NAMING_A_FILE}
        for section, rows in self.sections.items():
            for index, words in rows if section and section not in _NOT_NEEDED else ():
                lines[index] = "" if index in left_out else " ".join(map(self._safe, words))
        return lines

    def _safe(self, word: str) -> str:
        is_plain = word.isascii() and word.isprintable() and " " not in word and "~" not in word
        if is_plain and (len(word) <= _LONGEST or _NUMBER.fullmatch(word)):
            return word
        return self._aliases.setdefault(word, f"~{len(self._aliases)}~")

    def _humps(self) -> dict[str, tuple[dict[int, tuple[float, float]], list[int]]]:
        curves: dict[str, dict[int, tuple[float, float]]] = defaultdict(dict)
        for index, words in self.sections["CURVES"]:
            with suppress(ValueError, IndexError):  # EPANET will say what is wrong
                curves[words[0]][index] = float(words[1]), float(words[2])
        found = {}
        for name in {word for _, words in self.sections["PUMPS"] for word in words[4:]}:
            points, falling = curves.get(name, {}), []
            for index in reversed(points):
                if not falling or points[index][1] > points[falling[-1]][1]:
                    falling.append(index)
            if 2 <= len(falling) < len(points):
                found[name] = points, falling[::-1]
        return found
