"""Friction that follows the flow, unsteady friction and creep."""

import math

import numpy as np
import pytest
from fluids.friction import Colebrook
from lines import device, line, pipe, reservoir, run_only, trace, valve
from said import refused
from scipy.special import ive

from bergeron.solver import edit, solve
from bergeron.solver.case.validation import validate
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state
from bergeron.solver.studies.calibration import calibrate

CREEP = [[0.05, 1.057e-10], [0.5, 1.054e-10], [1.5, 0.9051e-10], [5, 0.2617e-10], [10, 0.7456e-10]]
PLASTIC = {"wall": 0.0063, "anchoring": "anchored", "poisson_ratio": 0.46, "creep": CREEP}
RIGS = {  # length, bore, wave speed, velocity, time to stop, viscosity
    "copper": ((37.23, 0.0221, 1319, 0.3, 0.009, 1.184e-6), {"friction_factor": 0.036}),
    "oil": (
        (36.09, 0.0254, 1324, 0.128, 0.005, 39.67e-6),
        {"friction_factor": None, "roughness": 0},
    ),
    "hdpe": ((271.5, 0.0506, 395, 0.5, 0.09, 1e-6), {"friction_factor": 0.0245, **PLASTIC}),
    "main": ((1200, 0.5, 1200, 1.0, 0.1, 1e-6), {"friction_factor": 0.018}),
}


def rig(name, periods=11, **changes):
    (length, bore, speed, velocity, stop, viscosity), keys = RIGS[name]
    flow = [[0, velocity * math.pi * bore**2 / 4], [stop, 0]]
    main = pipe(length=length, diameter=bore, wave_speed=speed, **keys | changes)
    run = {"duration": periods * 4 * length / speed, "friction": "unsteady", "cavitation": False}
    case = line(main, reservoir(head=0), device("flow", "B", flow=flow), **run)
    return edit(edit(case, "fluid.density", 1000), "fluid.viscosity", 1000 * viscosity)


def joukowsky(name):
    return RIGS[name][0][2] * RIGS[name][0][3] / 9.81


def factors(name, s):
    """What unsteady friction multiplies the inertia by, and creep the elasticity. Both exact."""
    (_, bore, speed, velocity, _, viscosity), keys = RIGS[name]
    reduced, reynolds = s * bore**2 / (4 * viscosity), velocity * bore / viscosity
    if reynolds < 2000:
        inertia = ive(0, np.sqrt(reduced)) / ive(2, np.sqrt(reduced))
    else:
        decay = reynolds ** math.log10(15.29 / reynolds**0.0567) / 12.86
        inertia = 1 + 2 / np.sqrt(reduced + decay)
    if "creep" not in keys:
        return inertia, 1
    slender = bore / 0.0063
    held = 2 * 1.46 / slender + (1 - 0.46**2) * slender / (slender + 1)
    creep = sum(compliance / (1 + s * time) for time, compliance in CREEP)
    return inertia, 1 + 1000 * speed**2 * held * slender * creep


def linear(name):
    """Laminar friction is linear. Any other steady friction is left out."""
    return rig(name) if name == "oil" else rig(name, friction_factor=0)


@pytest.mark.parametrize("name", RIGS)
def test_both_engines_follow_the_inverse_of_the_laplace_solution(name):
    (length, _, speed, _, stop, _), _ = RIGS[name]
    result, count = run_only(linear(name)), 2**17
    span = 2 * result.duration
    s = 8 / span + 2j * np.pi * np.arange(count // 2 + 1) / span
    inertia, elasticity = factors(name, s)
    stopping = -np.expm1(-s * stop) / (stop * s**2)
    spread = s * length / speed * np.sqrt(inertia * elasticity)
    transform = joukowsky(name) * np.sqrt(inertia / elasticity) * np.tanh(spread) * stopping
    times = np.arange(count) * span / count
    exact = np.fft.irfft(transform) * count / span * np.exp(8 * times / span)
    for run in result.runs:
        gaps = run.head("B") - run.head("B")[0] - np.interp(run.times, times, exact)
        assert np.abs(gaps).max() < 0.01 * joukowsky(name)


@pytest.mark.parametrize("name", RIGS)
def test_the_first_mode_is_a_pole_of_that_solution(name):
    (length, _, speed, *_), _ = RIGS[name]
    pole = quarter = 0.5j * np.pi * speed / length
    for _ in range(50):
        pole = quarter / np.sqrt(np.prod(factors(name, pole)))
    first = point_stability(steady_state(linear(name))).modes[0]
    assert first == pytest.approx((2 * np.pi / pole.imag, pole.real), rel=0.01)


@pytest.mark.parametrize(
    ("name", "peaks"),
    [
        ("copper", (41.28, 34.27, 27.07)),
        ("oil", (18.79, 6.55, 1.28)),
        ("hdpe", (17.81, 3.17, 0.37)),
        ("main", (123.0, 105.2, 89.1)),
    ],
)
def test_peaks_one_five_and_ten_are_those_of_a_separate_computation(name, peaks):
    for run in run_only(rig(name, periods=12)).runs:
        heads = run.head("B")
        rises = np.flatnonzero((heads[1:] > 0) & (heads[:-1] <= 0))
        found = np.maximum.reduceat(heads, rises)[[0, 4, 9]]
        assert found == pytest.approx(peaks, abs=0.005 * joukowsky(name))


@pytest.mark.parametrize("keys", [{"roughness": 2e-5}, {"hazen_williams": 130}])
@pytest.mark.parametrize("openings", [(1, 0.2), (0, 1)])
def test_a_line_settles_on_the_friction_of_its_last_flow(keys, openings):
    main = pipe(friction_factor=None, diameter=0.15, length=3000, **keys)
    outlet = valve(opening=list(map(list, zip((0, 20), openings, strict=True))), rated_flow=0.05)
    result = run_only(line(main, reservoir(), outlet, duration=400, friction="quasi-steady"))
    for run in result.runs:
        flow = run.flow("AB", "B")[-1]
        velocity = flow / (math.pi * 0.15**2 / 4)
        loss = 10.667 * 3000 * (flow / 130) ** 1.852 / 0.15**4.871
        if "roughness" in keys:
            factor = Colebrook(velocity * 0.15 / 1.004e-6, 2e-5 / 0.15)
            loss = factor * 3000 / 0.15 * velocity**2 / (2 * 9.81)
        assert 100 - run.head("B")[-1] == pytest.approx(loss, rel=0.006)


@pytest.mark.parametrize("flow", [0, 1e-4, 5e-4, 1.2e-3, 0.2])
def test_a_line_in_any_regime_stays_at_rest(flow):
    main = pipe(friction_factor=None, roughness=1e-4, wall=0.03, creep="typical")
    result = solve(line(main, reservoir(), device("flow", "B", flow=flow), friction="unsteady"))
    assert max(run.surge for run in result.runs) < 1e-8
    assert "typical" in [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"creep": "typical"}, "pipe_table.creep_needs_wall"),
        ({"creep": [[1, 1.1]], "wall": 0.02}, "pipe_table.creep_too_soft"),
        ({"creep": "typical", "wall": 0.02, "material": "steel"}, "pipe_table.no_creep"),
    ],
)
def test_creep_that_makes_no_sense_is_refused(keys, complaint):
    with refused(complaint):
        line(pipe(**keys), reservoir())


def test_a_fit_finds_the_wave_speed_and_the_friction_of_another_program_s_trace():
    points = trace("damping-main.computed.csv").T[::3].tolist()
    case = edit(edit(rig("main"), "AB.wave_speed", 1010), "AB.friction_factor", 0.03)
    case = edit(case, "run.reaches", 100)
    measurement = {"name": "logger", "at": "B", "history": {"points": points}}
    found = calibrate(validate(case.draft.append("trace", measurement)))
    assert found.case.pipes[0].wave_speed == pytest.approx(1200, rel=0.001)
    assert found.case.pipes[0].friction_factor == pytest.approx(0.018, rel=0.05)
    assert found.after.rms < 0.01 * found.before.rms
