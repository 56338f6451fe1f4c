"""Files that ship with the program."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
ICON = FOLDER / "bergeron.svg"
FIRST_EXAMPLE = "pump-and-nozzle"


@cache
def table(name: str) -> dict[str, Any]:
    """The content of `name`.toml. It is read once and shared, so no caller may change it."""
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def examples() -> dict[str, Path]:
    """The example case files, by name."""
    return {path.stem: path for path in sorted((FOLDER / "examples").glob("*.toml"))}


def title_of(example: Path) -> str:
    return tomllib.loads(example.read_text(encoding="utf-8"))["title"]
