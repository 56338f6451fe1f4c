"""The épure starts at rest, shows the first swing both ways, and keeps swinging with the line."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from lines import IMPEDANCE, example, job, line, pump, reservoir, valve
from random_designs import design

from bergeron.graphics.figures.epure import chain_points
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.view.choices import View
from bergeron.graphics.view.first_swing import first_turns
from bergeron.resources import examples
from bergeron.solver.solving import Plan, solve

DESIGNS = sorted((Path(__file__).parents[2] / "cases" / "design").glob("*.toml"))
CASES = {name: (example, name) for name in examples()}
CASES |= {path.stem: (job, f"design/{path.stem}") for path in DESIGNS}
CASES |= {f"random {seed}": (design, seed) for seed in (0, 1, 2, 4, 5, 6, 7, 11, 12)}
CASES["vessel"] = job, "figures/epure-starts-late"


@cache
def result_of(name):
    make, source = CASES[name]
    return solve(make(source), replace(Plan.construction(), effort=0.3))


def shut_at(time, **view):
    case = line(reservoir(), valve(opening=[[time, 1], [time + 0.2, 0]]), duration=time + 20)
    return Scene.of(solve(case, Plan.construction()), View(**view))


@pytest.mark.parametrize("name", CASES)
def test_it_starts_at_rest_and_shows_both_ways_on_axes_that_suit(name):
    scene = Scene.of(result_of(name), View())
    chain, run = scene.chain, scene.chain.construction
    assert chain.times_in_full[0] == chain_points(scene.plane, chain)[0].time == 0
    slow = {chain.anchor[0]} & {*chain.mass_oscillation_nodes}
    node = max(
        slow or {leg.target for leg in chain.legs_in_full}, key=lambda n: np.ptp(run.heads[n])
    )
    legs = [*chain.legs_in_full, *(leg for aside in chain.asides for leg in aside)]
    heads = [run.at(run.heads[node], leg.step) for leg in legs if leg.target == node]
    so_far = run.heads[node, run.times <= chain.times_in_full[1]]
    assert np.ptp([so_far[0], *heads]) > 0.6 * np.ptp(so_far) > 0.3 * np.ptp(run.heads[node])
    assert len(chain.legs_in_full) <= 90
    low, high = map(scene.scales.up.si, scene.limits[1])
    assert high - low < 20 * np.ptp(run.heads)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("share", [0, 0.31])
def test_its_last_lines_are_no_dot_while_the_history_swings(name, share):
    result = result_of(name)
    chain = Scene.of(result, View(start=share * result.duration)).chain
    run, met = chain.construction, {leg.target for leg in chain.legs_in_full}
    node = max(met, key=lambda n: np.ptp(run.heads[n]))
    legs = [leg for leg in chain.legs_in_full if node in (leg.origin, leg.target)][-5:]
    during = (run.times >= chain.time(legs[0].step)) & (run.times <= chain.time(legs[-1].step))
    swing = np.ptp(run.heads[node, during])
    surges = [
        sum(abs(own.arriving_head - own.leaving_head) for own in chain.lines(leg)) for leg in legs
    ]
    assert max(surges) > 0.1 * swing or swing < 0.15 * np.ptp(run.heads[node])


def test_a_start_that_falls_between_the_waves_moves_on_to_them():
    """The chain through the peak of this closure meets the shut valve at the lake's level."""
    chain = Scene.of(result_of("valve-closure"), View(start=3.09)).chain
    heads = [chain.lines(leg)[-1].target.head for leg in chain.legs_in_full]
    assert 3.09 <= chain.times_in_full[0] < 3.3
    assert np.ptp(heads) > 25


def test_a_wave_that_is_trapped_between_two_shut_ends_shows_its_trough():
    """Every chain is then a dot, so only the crossings of another can show the swing."""
    lifting = pump("A", [[0, 100], [0.2, 50]], check_valve=True)
    case = line(lifting, valve(opening=[[0, 1], [6, 0]], rated_head=70), duration=20)
    chain = Scene.of(solve(case, Plan.construction()), View()).chain
    run, shown = chain.construction, [chain.lines(legs[-1])[-1].target for legs in chain.asides]
    trough = run.head("B")[run.times > 6].min()
    assert min(point.head for point in shown) == pytest.approx(trough, abs=0.5)


def test_a_late_closure_leaves_out_the_crossings_at_rest():
    scene = shut_at(300)
    points = chain_points(scene.plane, scene.chain)
    rise = IMPEDANCE * 0.1
    assert (points[0].time, points[0].y) == (0, pytest.approx(100))
    assert len(points) < 16
    assert min(p.y for p in points) == pytest.approx(100 - rise, abs=0.1)
    assert max(p.y for p in points) == pytest.approx(100 + rise, abs=0.1)


def test_the_keys_that_choose_the_lines_keep_their_meaning():
    assert shut_at(0, window=3).chain.in_full == range(3)
    assert shut_at(0, window=3, step=8).chain.in_full == range(5, 8)
    led = shut_at(0, through=("B", 16.5), window=4).chain
    assert [led.time(leg.step) for leg in led.legs_in_full] == pytest.approx(
        [15.5, 16.5, 17.5, 18.5], abs=0.03
    )


def test_the_first_turns_of_a_damped_wave_with_a_ripple():
    times = np.linspace(0, 20, 2001)
    wave = -np.exp(-0.05 * times) * np.sin(times) + 0.02 * np.sin(40 * times)
    assert times[list(first_turns(wave))] == pytest.approx([np.pi / 2, 3 * np.pi / 2], abs=0.2)


def test_the_everyday_job_shows_its_first_downsurge_between_two_points():
    chain = Scene.of(result_of("rising-main"), View()).chain
    turn = chain.lines(chain.asides[0][-1])[-1].target
    assert chain.time(turn.step) < 8
    assert turn.head < 5  # the sump is at 2 m
