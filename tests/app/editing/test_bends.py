import math

import numpy as np
import pytest

from bergeron.app.editing.bends import with_bends_of_profile, with_pasted_bends
from bergeron.app.editing.pipes import split, without_pipe
from bergeron.solver import edit, loads
from bergeron.solver.case.bends import with_bends_following
from bergeron.solver.case.scenarios import in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.forces.straight_legs import place_of_bend
from tests.support.bent_lines import bend, bent, bent_text
from tests.support.said import refused

LEAST = math.radians(5)


def places(case):
    return [(each.on, round(each.chainage, 1)) for each in case.bends]


def turns(draft):
    return [(round(b.chainage), round(math.degrees(b.angle), 1)) for b in validate(draft).bends]


def surveyed(points):
    return bent(pipe=f"friction_factor = 0\nprofile = {{ points = {points} }}")


def pasted(case, text):
    return with_pasted_bends(case, case.written_pipes[0], LEAST, text, "point")


def test_bends_follow_their_pipe():
    case = bent(210, 840, more='[[scenario]]\nname = "half"\nscale = { "*.length" = 0.5 }')
    halves = validate(split(bent(210, 840), 0))
    assert places(halves) == [("main", 210), ("main 2", 315)]
    assert places(validate(without_pipe(halves, 1))) == [("main", 210)]
    assert places(edit(case, "main.name", "trunk")) == [("trunk", 210), ("trunk", 840)]
    assert places(edit(case, "main.length", 900)) == places(case)
    assert places(edit(case, "main.length", 500)) == [("main", 100), ("main", 400)]
    assert places(in_scenario(case, "half")) == [("main", 105), ("main", 420)]
    turned = case.draft.set(("pipe", 0, "from"), "B").set(("pipe", 0, "to"), "A")
    assert places(validate(with_bends_following(case, turned))) == [("main", 840), ("main", 210)]


@pytest.mark.parametrize(
    ("more", "problem"),
    [
        (bend("b", "main", 1100), "case.chainage_outside"),
        (bend("b", "mian", 10), "case.no_such_pipe"),
        (bend("b0", "main", 10), "case.name_taken"),
        (bend("b", "main", 10).replace('"90°"', "90"), "forces.angle_too_great"),
    ],
)
def test_a_bad_bend_is_refused(more, problem):
    with refused(problem):
        loads(bent_text(5, more=more))


def test_a_scattered_survey_gives_only_its_true_bends():
    chainages = np.linspace(0, 1000, 2001)
    levels = np.interp(chainages, (0, 400, 500, 1000), (0, 0, 100, 100))
    levels += np.random.default_rng(1).uniform(-0.1, 0.1, 2001)
    case = surveyed(np.column_stack((chainages, levels)).tolist())
    draft = with_bends_of_profile(case, case.written_pipes[0], LEAST)
    assert np.array(turns(draft)) == pytest.approx(np.array([(400, 45), (500, 45)]), abs=1)
    assert with_bends_of_profile(validate(draft), case.written_pipes[0], LEAST) == draft


def test_a_riser_has_a_bend_at_each_end():
    case = surveyed([[0, 0], [100, 0], [100, 50], [150, 50]])
    case = validate(with_bends_of_profile(case, case.written_pipes[0], LEAST))
    assert [place_of_bend(case, each).share for each in case.bends] == pytest.approx([0.5, 0.75])


def test_a_route_in_plan_gives_true_angles_with_its_own_levels_or_the_profile_s():
    case = surveyed([[0, 0], [100, 0], [200, 100]])
    half = 100 / 2**0.5
    route = [(0, 0, 0), (100, 0, 0), (100 + half, half, 100)]
    levelled = "\n".join(f"{e + 5e5}\t{n}\t{z}" for e, n, z in route)
    flat = "Easting (m);Northing (m)\n" + "\n".join(f"{e};{n}" for e, n, _ in route)
    assert turns(pasted(case, levelled)) == turns(pasted(case, flat)) == [(100, 60)]
    with refused("forces.survey_of_another_length"):
        pasted(bent(), levelled)


def test_a_pasted_table_of_bends_is_read_by_its_headers():
    draft = pasted(bent(304.8), "Bend angle;Name;Chainage (ft)\n22,5;road;1000\n-45;river;2000")
    assert turns(draft) == [(305, 22.5), (610, 45)]
    assert [table["name"] for table in draft.get(("bend",))] == ["road", "river"]
    with refused("forces.bad_cell"):
        pasted(bent(), "Chainage\tAngle\n10\t45\n20\tsharp")
    with refused("forces.not_a_table"):
        pasted(bent(), "")
