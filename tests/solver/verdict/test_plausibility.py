import pytest
from lines import device, example, job, line, pipe, pump, reservoir, valve

from bergeron.resources import examples
from bergeron.solver import edit, solve
from bergeron.solver.solving import steady_state
from bergeron.solver.verdict.plausibility import implausible_values

K = {"coefficient": "K", "points": [[0.5, 8], [1, 2]]}
CURVE = [[0, 60], [0.1, 50], [0.2, 20]]


def doubts_of(case):
    return list(implausible_values(case, steady_state(case)))


def key_of(message):
    return message["keys"][-1].name


@pytest.mark.parametrize(
    ("name", "key"), [("roughness-bare", "roughness"), ("efficiency-800-percent", "power")]
)
def test_a_slip_of_the_unit_is_the_first_warning(name, key):
    assert key_of(solve(job(f"faults/{name}")).findings[0].message) == key


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("main.length", "600 km"),
        ("main.diameter", 500),
        ("main.wave_speed", 1.1),
        ("main.friction_factor", 130),
        ("fluid.density", 0.84),
        ("fluid.bulk_modulus", 2.2),
        ("fluid.atmospheric_pressure", 101.3),
        ("run.gravity", 32.2),
        ("pump.trip.rated_speed", "24 rpm"),
    ],
)
def test_an_implausible_value_opens_and_is_named(key, value):
    said = doubts_of(edit(example("pump-trip"), key, value))
    assert key_of(said[0]) == key.rpartition(".")[2]


@pytest.mark.parametrize(("written", "quoted"), [(500, "500 m"), ("500 ft", "500 ft")])
def test_an_implausible_value_is_quoted_in_the_unit_that_it_was_given(written, quoted):
    case = edit(example("pump-trip"), "main.diameter", written)
    assert case.wording.say(doubts_of(case)[0]["doubt"]["value"]) == quoted


@pytest.mark.parametrize("name", examples())
def test_no_example_is_in_doubt(name):
    assert doubts_of(example(name)) == []


@pytest.mark.parametrize(("length", "count"), [(150, 1), (295, 0)])
def test_a_pipe_cannot_be_shorter_than_its_fall(length, count):
    case = line({"name": "A", "elevation": 295}, pipe(length=length), reservoir(head=310), valve())
    assert [doubt["height"].value for doubt in doubts_of(case)] == [295] * count


def between(bores, **keys):
    pipes = pipe(diameter=bores[0]), pipe("C", "D", diameter=bores[1])
    throttle = device("valve", "BC", characteristic=K, **keys)
    return line(*pipes, reservoir(), throttle, reservoir("D", 99))


def test_a_valve_between_unlike_pipes_is_asked_for_its_bore():
    assert key_of(doubts_of(between((0.3, 0.5)))[0]) == "bore"
    own, plain = between((0.3, 0.5), bore="400 mm"), between((0.4, 0.4))
    assert doubts_of(own) == doubts_of(plain) == []
    expected = 3.14159 * 0.2**2 * (2 * 9.81 * 1 / 2) ** 0.5
    assert [steady_state(c).flow for c in (own, plain)] == pytest.approx([expected] * 2, rel=1e-5)


def test_a_device_belongs_to_the_pipe_beyond_its_neighbours_and_not_to_the_first():
    case = line(
        pipe("D", "E", diameter=0.2),
        pipe("C", "D", diameter=0.6),
        pump("A", CURVE),
        device("check_valve", "AB", loss_coefficient=2),
        valve("BC"),
        reservoir("E", 10),
    )
    assert {case.site_of(d).area for d in case.devices[:3]} == {case.pipes[1].area}


def test_unlike_pumps_with_slamming_valves_are_asked_for_their_bores():
    slamming = {"check_valve": True, "closing_velocity": 0.2}
    small = pump("A", [[0, 60], [0.05, 20]], name="small", **slamming)
    said = doubts_of(line(pump("A", CURVE, **slamming), small, reservoir("B", 40)))
    assert [key_of(doubt) for doubt in said] == ["bore", "bore"]


def test_a_feed_tank_has_its_own_level_whatever_valves_lie_beside_it():
    assert doubts_of(job("passes/feed-tank-told-to-be-one")) == []
