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


def example_groups() -> dict[str, list[Path]]:
    """The example case files under their headings, from simple to advanced."""
    return {
        heading: [FOLDER / "examples" / f"{name}.toml" for name in names]
        for heading, names in table("examples").items()
    }


def examples() -> dict[str, Path]:
    """The example case files by name, from simple to advanced."""
    return {path.stem: path for paths in example_groups().values() for path in paths}


def title_of(example: Path) -> str:
    return tomllib.loads(example.read_text(encoding="utf-8"))["title"]
