"""Rules that hold for the source as a whole."""

import ast
import tomllib
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = [path for top in ("solver", "graphics", "app") for path in (ROOT / top).rglob("*.py")]


def test_a_class_name_means_one_thing():
    nodes = (node for path in SOURCES for node in ast.parse(path.read_text("utf-8")).body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_the_wheel_holds_every_folder():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    packaged = {
        settings["package-dir"].get(name, name.removeprefix("bergeron.").replace(".", "/"))
        for name in settings["packages"]
    }
    assert {path.parent.relative_to(ROOT).as_posix() for path in SOURCES} <= packaged
