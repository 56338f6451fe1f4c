"""Both engines against other programs and against theory."""

import math

import numpy as np
import pytest
from lines import IMPEDANCE, device, example, line, pipe, reservoir, run_only, solved, trace, valve

from bergeron.solver import edit

pytestmark = pytest.mark.parametrize("engine", ["construction", "moc"])


def run_of(case, engine):
    return run_only(case, engine).runs[0]


@pytest.mark.parametrize(
    ("name", "node", "steady", "highest", "time", "lowest", "tolerance"),
    [
        ("valve-closure", "B", 143.50, 285.1, 1.085, 93.0, 0.01),  # TSNet, PTSNET, rthym-moc
        ("two-pipes", "C", 749.94, 761.8, None, 738.3, 0.01),  # HAMMER
        ("two-pipes", "B", 749.94, 759.3, None, 740.6, 0.01),
        ("pump-and-nozzle", "B", 49.18, 103.13, 3, 45.59, 0.01),  # a separate MOC
        ("three-sections", "D", 510, 639.88, 2.19, 413.0, 0.001),
    ],
)
def test_examples_give_the_reference_extremes(
    engine, name, node, steady, highest, time, lowest, tolerance
):
    result = solved(name)
    found, allowed = getattr(result, engine).nodes[node], tolerance * (highest - steady)
    assert result.steady.nodes[node].head == pytest.approx(steady, abs=0.01)
    assert found.max_head == pytest.approx(highest, abs=allowed)
    assert found.min_head == pytest.approx(lowest, abs=allowed)
    assert time is None or found.max_time == pytest.approx(time, abs=0.02)
    assert result.warnings == []


@pytest.mark.parametrize(
    ("name", "node", "program"), [("valve-closure", "B", "tsnet"), ("two-pipes", "C", "hammer")]
)
def test_histories_follow_other_programs(engine, name, node, program):
    times, heads = trace(f"{name}.{node}.{program}.csv")
    run = getattr(solved(name), engine)
    gaps = np.interp(times, run.times, run.head(node)) - heads
    assert np.abs(gaps).max() < 0.01 * (heads.max() - heads[0])


def test_instant_closure_gives_joukowskys_square_wave(engine):
    run = run_of(line(reservoir(), valve(opening=[[0, 1], [0, 0]])), engine)
    heads = np.interp([1, 3, 5, 7], run.times, run.head("B"))
    assert heads - 100 == pytest.approx(IMPEDANCE * 0.1 * np.array([1, -1, 1, -1]))


@pytest.mark.parametrize("offset", [0.3, 1.0, 2.0])
def test_slow_closure_obeys_allievis_chain_equations(engine, offset):
    """ζ₁² + ζ₀² - 2 = 2ρ(η₀ζ₀ - η₁ζ₁), a round trip apart, with ζ² = H/H₀ and ρ = aV/2gH₀."""
    run = run_of(line(reservoir(), valve(opening=[[0, 1], [7, 0]], rated_flow=0.3)), engine)
    rho, zeta, eta = IMPEDANCE * 0.3 / 200, 1.0, 1.0
    for time in np.arange(offset, 10, 2):
        known, eta = 2 - zeta**2 + 2 * rho * eta * zeta, max(1 - time / 7, 0)
        zeta = math.sqrt((rho * eta) ** 2 + known) - rho * eta
        head = np.interp(time, run.times, run.head("B"))
        assert head == pytest.approx(100 * zeta**2, abs=0.001 * run.surge)


def test_linear_stoppage_gives_michauds_rise(engine):
    run = run_of(line(reservoir(), device("flow", "B", flow=[[0, 0.1], [5, 0]])), engine)
    assert run.nodes["B"].max_head - 100 == pytest.approx(IMPEDANCE * 0.1 * 2 / 5, rel=0.001)


@pytest.mark.parametrize("branches", [1, 2])
def test_a_junction_transmits_by_its_impedances(engine, branches):
    """A wave passes by 2Y₁/ΣY, where Y = 1/B. The wide pipe has four times the admittance."""
    pipes = [pipe("A", "B", diameter=1), pipe("B", "C"), pipe("B", "D")][: 1 + branches]
    run = run_of(line(*pipes, reservoir(), valve("C", [[0, 1], [0, 0]])), engine)
    rise = np.interp(1.5, run.times, run.head("B")) - 100
    assert rise == pytest.approx(IMPEDANCE * 0.1 * 2 / (4 + branches))


@pytest.mark.parametrize(
    ("opening", "change"),
    [
        ([[0, 2 / 9], [1.46, 0]], 141.2),
        ([[0, 1 / 3], [2.19, 0]], 165.0),
        ([[0, 0], [6.57, 1]], -131.2),
    ],
)
def test_careys_manoeuvres_give_the_reference_surges(engine, opening, change):
    gate = run_of(edit(example("three-sections"), "gate.opening", opening), engine).nodes["D"]
    extreme = gate.max_head if change > 0 else gate.min_head
    assert extreme - 510 == pytest.approx(change, rel=0.001)
