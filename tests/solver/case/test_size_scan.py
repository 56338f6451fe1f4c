"""A long file that is past a limit is refused before it is parsed, and no other is."""

import pytest
from lines import example
from said import part, refused

from bergeron.solver import loads
from bergeron.solver.base import limits
from bergeron.solver.case.size_scan import refuse_excess

PADDING = "#" * 1_000_000 + "\n"
CASE = example("valve-closure").draft.text.rpartition("opening =")[0]


def opening(count, between=", "):
    points = between.join(f"[{time}, 1]" for time in range(count))
    return f"opening = {{ points = [{points}{between}] }}\n"


def inline(key, count):
    return f"{key} = [" + "{ own = { points = [[0, 1], [1, 1]] } }, " * count + "]"


@pytest.mark.parametrize(
    ("excess", "table", "most"),
    [
        (opening(limits.POINTS + 1), None, 20_000),
        (opening(limits.POINTS + 1, ", # [read]\n"), None, 20_000),
        ("[[pipe]]\n" * limits.PIPES, "pipe", 5000),
        ("[[device.later]]\n" * (limits.CURVES + 1), "device.later", 200),
        (inline("pipe", limits.PIPES + 1), "pipe", 5000),
        (f"device = [{{ {inline('later', limits.CURVES + 1)} }}]", "device.later", 200),
    ],
    ids=["points", "points with comments", "pipes", "curves", "inline pipes", "inline curves"],
)
def test_too_many_are_refused_without_parsing(excess, table, most, monkeypatch):
    monkeypatch.delattr("bergeron.solver.case.file.parse")
    wanted = "case_file.too_many_tables" if table else "case_file.too_many_points"
    with refused(wanted) as caught:
        loads(PADDING + CASE + excess)
    values = part(caught.value, wanted).to_dict()
    assert (values.get("table"), values["most"]) == (table, most)
    assert values["line"] > CASE.count("\n")


def test_a_case_at_the_limit_opens():
    case = loads(PADDING + CASE + opening(limits.POINTS))
    assert len(case.devices[1].opening.times) == limits.POINTS


def test_inline_tables_are_counted_each_in_their_own_list():
    device = f"{{ {inline('later', limits.CURVES)} }}, "
    lists = inline("pipe", limits.PIPES), inline('"node"', 9), f"device = [{device * 2}]"
    text = PADDING + "\n".join(lists)
    refuse_excess(text)
    with refused("case_file.too_many_tables") as caught:
        refuse_excess(text.replace('"node"', "pipe"))
    assert caught.value.message["table"] == "pipe"


def test_comments_and_text_are_not_counted():
    comments = "# [[pipe]]\n" * 6000 + f"# {opening(limits.POINTS + 1)}"
    note = '[[note]]\ntext = """\n' + "[[pipe]]\n" * 6000 + '"""\n'
    refuse_excess(PADDING + comments + note)
    with refused("case_file.too_many_tables"):
        refuse_excess(PADDING + note.replace('"', ""))
