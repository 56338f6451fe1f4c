"""A long file that is past a limit is refused before it is parsed, and no other is."""

import tomllib

import pytest
from lines import example

from bergeron.solver import CaseError, loads
from bergeron.solver.base import limits
from bergeron.solver.case.oversize import refuse_excess

PADDING = "#" * 1_000_000 + "\n"
CASE = example("valve-closure").draft.text.rpartition("opening =")[0]


def opening(count, between=", "):
    points = between.join(f"[{time}, 1]" for time in range(count))
    return f"opening = {{ points = [{points}{between}] }}\n"


def inline(key, count):
    return f"{key} = [" + "{ own = { points = [[0, 1], [1, 1]] } }, " * count + "]"


@pytest.mark.parametrize(
    ("excess", "complaint"),
    [
        (opening(limits.POINTS + 1), "points in one list. Keep at most 20000"),
        (opening(limits.POINTS + 1, ", # [read]\n"), "points in one list"),
        ("[[pipe]]\n" * limits.PIPES, r"\[\[pipe\]\] tables. Keep at most 5000"),
        ("[[device.later]]\n" * (limits.CURVES + 1), r"\[\[device.later\]\] tables"),
        (inline("pipe", limits.PIPES + 1), r"\[\[pipe\]\] tables"),
        (f"device = [{{ {inline('later', limits.CURVES + 1)} }}]", r"\[\[device.later\]\] tables"),
    ],
    ids=["points", "points with comments", "pipes", "curves", "inline pipes", "inline curves"],
)
def test_too_many_are_refused_without_parsing(excess, complaint, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(CaseError, match=rf"line \d+: there are too many {complaint}"):
        loads(PADDING + CASE + excess)


def test_a_case_at_the_limit_opens():
    case = loads(PADDING + CASE + opening(limits.POINTS))
    assert len(case.devices[1].opening.times) == limits.POINTS


def test_inline_tables_are_counted_each_in_their_own_list():
    device = f"{{ {inline('later', limits.CURVES)} }}, "
    lists = inline("pipe", limits.PIPES), inline('"node"', 9), f"device = [{device * 2}]"
    text = PADDING + "\n".join(lists)
    refuse_excess(text)
    with pytest.raises(CaseError, match="pipe"):
        refuse_excess(text.replace('"node"', "pipe"))


def test_comments_and_text_are_not_counted():
    comments = "# [[pipe]]\n" * 6000 + f"# {opening(limits.POINTS + 1)}"
    note = '[[note]]\ntext = """\n' + "[[pipe]]\n" * 6000 + '"""\n'
    refuse_excess(PADDING + comments + note)
    with pytest.raises(CaseError):
        refuse_excess(PADDING + note.replace('"', ""))
