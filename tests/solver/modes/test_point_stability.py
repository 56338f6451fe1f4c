"""Growth rates and periods, against the reference, closed forms and the MOC."""

import math

import numpy as np
import pytest
from lines import (
    AREA,
    IMPEDANCE,
    curve,
    device,
    example,
    line,
    pipe,
    pump,
    reservoir,
    run_only,
    valve,
)

from bergeron.solver import edit
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state


def verdict_of(case):
    return point_stability(steady_state(case))


@pytest.mark.parametrize(
    ("flow", "ratio", "lumped_growth", "growth"),
    [
        (0.028, 0.9935, -0.0033, 0.0196),
        (0.031, 0.9725, -0.0140, 0.0114),
        (0.036, 0.9384, -0.0318, -0.0024),
    ],
)
def test_the_table_of_growth_rates(flow, ratio, lumped_growth, growth):
    verdict = verdict_of(
        edit(example("humped-pump"), "basin.head", 50 + 200 * flow - 3692.2 * flow**2)
    )
    assert verdict.state.flow == pytest.approx(flow, abs=1e-5)
    assert verdict.ratio == pytest.approx(ratio, abs=1e-4)
    assert math.log(verdict.ratio) / 2 == pytest.approx(lumped_growth, abs=1e-4)
    assert verdict.growth_rate == pytest.approx(growth, abs=1e-4)
    assert verdict.period == pytest.approx(2, abs=0.005)
    assert (verdict.word, verdict.lumped_word) == ("unstable" if growth > 0 else "stable", "stable")


def test_the_flexible_valve_of_the_reference():
    verdict = verdict_of(example("flexible-valve"))
    assert (abs(verdict.ratio), verdict.growth_rate, verdict.period) == pytest.approx(
        (1.117, 0.110, 2), abs=1e-3
    )


def test_a_valve_that_opens_under_pressure_damps_faster_than_a_rigid_one():
    rigid, opening = (
        verdict_of(edit(example("flexible-valve"), "seal.deflection", d)) for d in (0, -0.2)
    )
    assert opening.growth_rate < rigid.growth_rate < 0


def test_a_dead_end_is_neutral_with_the_periods_of_an_organ_pipe():
    verdict = verdict_of(line(reservoir()))
    assert verdict.word == "neutral"
    assert [mode.period for mode in verdict.modes[:4]] == pytest.approx([4, 4 / 3, 4 / 5, 4 / 7])


def test_the_periods_of_two_sections_solve_their_tangent_equation():
    verdict = verdict_of(line(pipe(), pipe("B", "C", length=370, diameter=0.3), reservoir()))
    omegas = np.array([2 * math.pi / mode.period for mode in verdict.modes])
    assert np.tan(omegas) * np.tan(0.37 * omegas) == pytest.approx((0.5 / 0.3) ** 2, rel=1e-6)
    assert omegas[-1] == pytest.approx(11.5 * math.pi / 1.37, rel=0.04)  # none is skipped


def test_the_mode_that_does_not_oscillate_counts():
    """Against an imposed flow, a steep rising curve charges the pipe like a capacitor."""
    steep = curve("A", [[0, -900], [1, 1100]])
    verdict = verdict_of(line(pipe(friction_factor=0.5), steep, device("flow", "B", flow=0.5)))
    assert (verdict.word, verdict.period) == ("unstable", None)
    s, r = verdict.growth_rate, 0.5 * 0.5 / (0.5 * AREA)
    assert IMPEDANCE * math.sqrt((s + r) / s) / math.tanh(math.sqrt(s * (s + r))) == pytest.approx(
        2000
    )


def test_a_corner_is_judged_on_both_sides_and_the_worse_counts():
    verdict = verdict_of(line(pump("A", [[0, 90], [0.1, 100], [0.2, 70]]), reservoir("B")))
    expected = [
        math.log(abs((slope + IMPEDANCE) / (slope - IMPEDANCE))) / 2 for slope in (100, -300)
    ]
    assert verdict.sides == pytest.approx(expected, rel=1e-6)
    assert verdict.word == "unstable"


def test_an_end_that_swallows_every_wave_gives_finite_numbers():
    verdict = verdict_of(line(reservoir(), curve("B", [[0, 50], [1, 50 + IMPEDANCE]])))
    assert verdict.word == "stable"
    assert math.isfinite(verdict.growth_rate)


def growth_in_the_moc(case, rate):
    """Prony's method: the fastest of the exponentials that add up to a disturbance's history.

    The pulse is so small that its square, which grows twice as fast, stays below the cut-off.
    """
    pulse = [[0, 1], [0, 1.000001], [0.4, 1.000001], [0.4, 1]]
    name = next(device.name for device in case.devices if device.kind == "pump")
    case = edit(edit(case, f"{name}.speed", pulse), "run.duration", min(3 / abs(rate), 150) + 20)
    run = run_only(
        edit(case, "run.reaches", round(200 * sum(p.length for p in case.pipes) / 1000)), "moc"
    ).moc
    samples = (run.flows - run.flows[..., :1])[..., 150::100].reshape(-1, len(run.times[150::100]))
    states = np.vstack([samples[:, lag : lag - 16] for lag in range(16)])
    left, sizes, right = np.linalg.svd(states[:, :-1], full_matrices=False)
    kept = sizes > 3e-4 * sizes[0]
    step = left[:, kept].T @ states[:, 1:] @ right[kept].T / sizes[kept]
    return math.log(np.abs(np.linalg.eigvals(step)).max()) / 0.5


def random_pumped_line(chance):
    """A pump with a random curve against a straight outlet, or None if that has no clear rate."""
    slopes, outlet = chance.uniform(-70, 70, 4), chance.uniform(-25, 25)
    shape, friction = str(chance.choice(["linear", "smooth"])), chance.uniform(0, 0.04)
    second = (None, 0.45, 0.55)[chance.integers(3)]
    flows = np.linspace(0, 0.4, 5)
    points = np.column_stack((flows, 100 + np.append(0, np.cumsum(slopes)) * 0.1)).tolist()
    pipes = [pipe(friction_factor=friction)]
    pipes += [pipe("B", "C", diameter=second, friction_factor=friction)] if second else []
    end = pipes[-1]["to"]
    resting = steady_state(line(*pipes, pump("A", points, shape), device("flow", end, flow=0.23)))
    head = resting.nodes[end].head
    outlet_curve = curve(end, [[-0.77, head - outlet], [1.23, head + outlet]])
    case = line(*pipes, pump("A", points, shape), outlet_curve, initial_flow=0.23)
    verdict = verdict_of(case) if abs(slopes[2] - outlet) + 100 * friction > 1 else None
    return case if verdict and abs(verdict.growth_rate) > 0.01 and len(verdict.sides) == 1 else None


@pytest.mark.parametrize("seed", range(25))
def test_the_moc_grows_as_predicted_on_random_curves(seed):
    """Hypothesis would draw other curves whenever a constant in the source changes."""
    chance = np.random.default_rng(seed)
    while not (case := random_pumped_line(chance)):
        pass
    rate = verdict_of(case).growth_rate
    assert growth_in_the_moc(case, rate) == pytest.approx(rate, rel=0.05)


def test_a_branched_line_with_a_booster_grows_in_the_moc_as_predicted():
    case = line(
        pipe(),
        pipe("C", "D", length=500),
        pipe("E", "D", length=1500, diameter=0.3, friction_factor=0.01),
        pipe("D", "F", length=500, diameter=0.4),
        reservoir(),
        pump("BC", [[0, 20], [0.3, 50], [0.6, 30]]),
        valve("E", rated_flow=0.01),
        reservoir("F", 135),
        initial_flow=0.15,
    )
    verdict = verdict_of(case)
    assert verdict.word == "unstable"
    assert growth_in_the_moc(case, verdict.growth_rate) == pytest.approx(
        verdict.growth_rate, rel=0.05
    )
