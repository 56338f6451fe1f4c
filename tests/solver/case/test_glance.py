"""A long file that is past a limit is refused before it is parsed, and no other is."""

import tomllib

import pytest
from lines import example

from bergeron.solver import CaseError, limits, loads
from bergeron.solver.case.glance import refuse_excess

PADDING = "#" * 1_000_000 + "\n"
CASE = example("valve-closure").draft.text.rpartition("opening =")[0]


def opening(count, between=", "):
    points = between.join(f"[{time}, 1]" for time in range(count))
    return f"opening = {{ points = [{points}{between}] }}\n"


@pytest.mark.parametrize(
    ("excess", "complaint"),
    [
        (opening(limits.POINTS + 1), "points in one list. Keep at most 20000"),
        (opening(limits.POINTS + 1, ", # [read]\n"), "points in one list"),
        ("[[pipe]]\n" * limits.PIPES, r"\[\[pipe\]\] tables. Keep at most 1000"),
        ("[[device.later]]\n" * (limits.CURVES + 1), r"\[\[device.later\]\] tables"),
    ],
    ids=["points", "points with comments", "pipes", "curves"],
)
def test_too_many_are_refused_without_parsing(excess, complaint, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(CaseError, match=rf"line \d+: there are too many {complaint}"):
        loads(PADDING + CASE + excess)


def test_a_case_at_the_limit_opens():
    case = loads(PADDING + CASE + opening(limits.POINTS))
    assert len(case.devices[1].opening.times) == limits.POINTS


def test_comments_and_text_are_not_counted():
    comments = "# [[pipe]]\n" * 2000 + f"# {opening(limits.POINTS + 1)}"
    note = '[[note]]\ntext = """\n' + "[[pipe]]\n" * 2000 + '"""\n'
    refuse_excess(PADDING + comments + note)
    with pytest.raises(CaseError):
        refuse_excess(PADDING + note.replace('"', ""))
