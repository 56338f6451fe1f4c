"""The manual's commands and code work, and its links lead somewhere."""

import re
import runpy
import shlex
import sys
import tomllib
from pathlib import Path

import pytest
from lines import example
from shell import bergeron

from bergeron import resources
from bergeron.app.window.manual import slug
from bergeron.solver import edit, loads, solve

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.S | re.M)
    return [block for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("valve.toml").write_text(bergeron("example", "valve-closure").out, "utf-8")
    Path("pump.csv").write_text("Q (m3/h),H (m)\n0,50\n600,45\n", "utf-8")


@pytest.mark.parametrize("block", [b for b in blocks("sh") if b.startswith("bergeron ")])
def test_the_commands_succeed(block, folder):
    for line in block.splitlines():
        command, _, target = line.partition(" > ")
        outcome = bergeron(*shlex.split(command, comments=True)[1:])
        assert outcome.status == 0, outcome.err
        if target:
            Path(target).write_text(outcome.out, "utf-8")


def test_the_script_passes_the_readme_s_commands_on(tmp_path, monkeypatch, capfd):
    """Setting up is left out: these tests were started by it."""
    script = runpy.run_path(str(ROOT / "bootstrap.py"))["main"]
    script.__globals__.update(
        PYTHON=sys.executable, install=lambda _: None, provide_system_libraries=lambda: None
    )
    monkeypatch.chdir(tmp_path)
    (block,) = (block for block in blocks("sh") if block.startswith("python bootstrap.py example"))
    for line in block.splitlines():
        command, _, target = line.partition(" > ")
        assert script(shlex.split(command)[2:]) == 0
        if target:
            Path(target).write_text(capfd.readouterr().out, "utf-8")
    assert "Cross-check" in capfd.readouterr().out


@pytest.mark.parametrize("block", blocks("python"))
def test_the_code_runs_and_prints(block, folder, capsys):
    exec(block, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("block", blocks("toml"))
def test_a_whole_case_or_the_keys_of_a_pump_solve(block):
    if block.startswith("format"):
        case = loads(block)
    else:
        case = example("pump-trip")
        for key, value in tomllib.loads(block).items():
            case = edit(case, f"pump.{key}", value)
    assert solve(case).cross_check.agrees


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, heading in re.findall(r"\]\(([\w/.-]*)#([^)]+)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8")
        assert heading in map(slug, re.findall(r"(?m)^#+ (.*)", text)), target


def test_the_contents_list_every_page():
    listed = set(re.findall(r"\]\(([\w-]+\.md)", (ROOT / "docs" / "index.md").read_text("utf-8")))
    assert listed == {page.name for page in PAGES[1:]} - {"index.md"}


def test_the_manual_and_the_command_list_every_example_in_one_order():
    groups = resources.example_groups()
    page = (ROOT / "docs/examples.md").read_text("utf-8")
    listed = re.findall(r"^\| ?(.*?) \| `(.+?)` \|", page, re.M)
    assert [heading for heading, _ in listed if heading] == list(groups)
    names = [line.split()[0] for line in bergeron("example").out.splitlines()]
    assert [name for _, name in listed] == names == list(resources.examples())
    assert set(names) == {path.stem for path in (resources.FOLDER / "examples").glob("*.toml")}
