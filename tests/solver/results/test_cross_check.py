import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lines import IMPEDANCE, device, example, line, pipe, pump, reservoir, run_only, valve

from bergeron.solver import edit, solve

seeded = settings(max_examples=25, deadline=None, derandomize=True, database=None)


def long_line(length=50_000, friction_factor=0.02, closure=10.0, **run):
    main = pipe(length=length, friction_factor=friction_factor)
    outlet = device("flow", "B", flow=[[0, 0.4], [closure, 0]])
    return line(main, reservoir(head=1500), outlet, duration=length / 150, **run)


@st.composite
def random_lines(draw):
    def between(low, high):
        return draw(st.floats(low, high))

    nodes = "ABCD"[: draw(st.integers(2, 4))]
    pipes = [
        pipe(
            *draw(st.permutations(nodes[index : index + 2])),
            length=between(100, 1500),
            diameter=between(0.3, 0.8),
            wave_speed=between(800, 1300),
            friction_factor=draw(st.sampled_from([0, 0.01, 0.03])),
        )
        for index in range(len(nodes) - 1)
    ]
    heads = 200 - np.cumsum([between(5, 40) for _ in range(4)])
    points = np.column_stack(([0, 0.1, 0.2, 0.3], heads)).tolist()
    shape = draw(st.sampled_from(["linear", "smooth"]))
    source = pump("A", points, shape, check_valve=draw(st.booleans()))
    stroke = [[0, 1], [between(0.5, 6), between(0, 0.8)]]
    outlets = [valve(nodes[-1], stroke), device("nozzle", nodes[-1], diameter=0.06, opening=stroke)]
    inlet, outlet = draw(st.sampled_from([source, reservoir()])), draw(st.sampled_from(outlets))
    return line(*pipes, inlet, outlet, duration=12, cavitation=False)


@seeded
@given(random_lines())
def test_the_engines_agree_on_random_lines_and_curves(case):
    result = run_only(case)
    assert result.cross_check.agrees
    assert "jump" not in [finding.code for finding in result.findings]


@settings(seeded, max_examples=6)
@given(st.floats(50e3, 120e3), st.floats(0.012, 0.025), st.floats(5, 60))
def test_the_engines_agree_where_friction_exceeds_the_surge(length, friction_factor, closure):
    result = run_only(long_line(length, friction_factor, closure))
    assert np.ptp(result.steady.heads) > IMPEDANCE * 0.4
    assert result.cross_check.agrees


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (long_line(friction_stations=1), "cross_check.lumped"),
        (edit(example("three-sections"), "run.reaches", 4), "cross_check.coarse"),
        (long_line(reaches=5), "cross_check.coarse"),
    ],
)
def test_a_crude_engine_is_caught_and_the_cause_named(case, cause):
    result = solve(case)
    assert not result.cross_check.agrees
    assert result.cross_check.likely_cause.id == cause
    assert result.cross_check.cause in result.warnings[0]
    assert result.findings[0].code == "disagree"


def test_one_engine_alone_has_no_cross_check():
    assert "cross_check" not in solve(example("valve-closure"), "moc").to_dict()
