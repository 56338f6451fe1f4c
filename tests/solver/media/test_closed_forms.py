"""The elastic bar and the electric line, against closed forms."""

import math
import re

import numpy as np
import pypdf
import pytest
from histories import simulate
from lines import HYDRAULIC, example
from said import refused
from shell import bergeron

from bergeron import resources
from bergeron.solver import edit, load, loads, save, solve
from bergeron.solver.modes.point_stability import point_stability
from bergeron.solver.solving import steady_state

SPEED = math.sqrt(210e9 / 7850)
CROSSING, IMPEDANCE = 2 / SPEED, 7850 * SPEED * 500e-6


def with_ends(name, first, second, duration):
    text = resources.examples()[name].read_text(encoding="utf-8").split("[[device]]")[0]
    ends = "".join(
        f'[[device]]\nname = "{node}"\nat = "{node}"\n{keys}\n'
        for node, keys in (("A", first), ("B", second))
    )
    return edit(loads(text + ends), "run.duration", duration)


def at(run, node, times):
    return np.interp(times, run.times, run.head(node))


def test_an_impact_gives_rho_a_v_which_doubles_at_a_fixed_end():
    case = with_ends(
        "elastic-bar",
        'kind = "velocity"\nvelocity = [[0, 0], [0, "2 m/s"]]',
        'kind = "fixed"',
        1.9 * CROSSING,
    )
    for run in simulate(case).runs:
        stresses = [run.nodes[node].max_head / 500e-6 for node in "AB"]
        assert stresses == pytest.approx([7850 * SPEED * 2, 2 * 7850 * SPEED * 2])


def test_a_free_end_doubles_the_velocity_and_a_matched_dashpot_reflects_nothing():
    push = 'kind = "force"\nforce = [[0, 0], [0, "10 kN"]]'
    for end, share in (('kind = "free"', 2), (f'kind = "dashpot"\ncoefficient = {IMPEDANCE}', 1)):
        for run in simulate(with_ends("elastic-bar", push, end, 2.5 * CROSSING)).runs:
            assert run.flow("bar", "B")[-1] == pytest.approx(share * 1e4 / IMPEDANCE)


def test_the_force_behind_a_striking_mass_dies_away_exponentially():
    result = solve(example("elastic-bar"))
    times = np.linspace(0.01, 1.99, 30) * CROSSING
    for run in result.runs:
        expected = IMPEDANCE * 2 * np.exp(-times / CROSSING)
        assert at(run, "A", times) == pytest.approx(expected, abs=1e-3 * IMPEDANCE * 2)
        assert run.nodes["B"].max_head == pytest.approx(
            2 * IMPEDANCE * 2 * (1 + math.exp(-2)), rel=1e-3
        )
        assert run.nodes["A"].min_head == pytest.approx(0, abs=1e-6)
        # Saint-Venant: a mass as heavy as the bar leaves it after 3.068 crossings.
        assert run.times[(run.times > CROSSING) & (run.head("A") < 1e-3)][0] == pytest.approx(
            3.068 * CROSSING, rel=2e-3
        )
    assert result.warnings == []


def test_a_mismatched_line_climbs_its_staircase():
    source = 'kind = "source"\nresistance = "150 ohm"\nvoltage = [[0, 0], [0, "5 V"]]'
    result = simulate(
        with_ends("electric-line", source, 'kind = "resistor"\nresistance = "1 kΩ"', "40 ns")
    )
    near, far = (150 - 50) / (150 + 50), (1000 - 50) / (1000 + 50)
    steps = 5 * 50 / 200 * (1 + far) * np.cumsum((near * far) ** np.arange(6))
    for run in result.runs:
        assert at(run, "B", 6e-9 * np.arange(1, 7)) == pytest.approx(steps, rel=1e-9)
    assert point_stability(result.steady).ratio == pytest.approx(near * far)


def test_a_capacitor_charges_through_the_impedance():
    source = 'kind = "source"\nresistance = 50\nvoltage = [[0, 0], [0, 2]]'
    for run in simulate(
        with_ends("electric-line", source, 'kind = "capacitor"\ncapacitance = "40 pF"', "20 ns")
    ).runs:
        later = np.linspace(0.1e-9, 10e-9, 20)
        assert at(run, "B", 3e-9 + later) == pytest.approx(
            2 * (1 - np.exp(-later / 2e-9)), abs=4e-3
        )


def test_a_diode_clamps_where_the_line_meets_its_curve():
    result = simulate(example("electric-line"))
    doubled = 2 * 3.3 * 50 / 62
    current = (doubled - 4 + 0.004 * 0.3 / 0.036) / (50 + 0.3 / 0.036)
    for run in result.runs:
        assert run.nodes["B"].max_head == pytest.approx(doubled - 50 * current, rel=1e-6)
    assert result.cross_check.agrees


def test_a_section_may_be_given_by_inductance_and_capacitance():
    text = resources.examples()["electric-line"].read_text(encoding="utf-8")
    per_length = 'length = "60 cm"\ninductance = "250 nH/m"\ncapacitance = "100 pF/m"'
    conduit = steady_state(
        loads(text.replace('impedance = "50 ohm"\ndelay = "3 ns"', per_length))
    ).network.pipes[0]
    assert (conduit.impedance, conduit.travel_time) == pytest.approx((50, 3e-9))


def test_a_negative_resistance_makes_a_line_oscillate():
    points = [[0, 0], [5, 0.1], [1, 0.4], [6, 0.55]]
    tunnel = f'kind = "curve"\ncurve = {{ current = "mA", points = {points} }}'
    verdict = point_stability(
        steady_state(
            with_ends(
                "electric-line", 'kind = "source"\nresistance = 5\nvoltage = 0.26', tunnel, "50 ns"
            )
        )
    )
    assert (verdict.word, verdict.period) == ("unstable", pytest.approx(12e-9))
    assert verdict.per_round_trip == pytest.approx(45 / 55 * 125 / 25)


@pytest.mark.parametrize("name", ["elastic-bar", "electric-line"])
def test_no_output_has_a_hydraulic_word(name, tmp_path):
    path = resources.examples()[name]
    shown = [bergeron(command, path).out for command in ("run", "stability")]
    bergeron("run", path, "--csv", tmp_path / "h.csv")
    shown.append((tmp_path / "h.csv").read_text().split("\n")[0].replace("_", " "))
    assert bergeron("report", path, "-o", tmp_path / "r.pdf").status == 0
    shown += [page.extract_text() for page in pypdf.PdfReader(tmp_path / "r.pdf").pages]
    save(edit(load(path), "run.reaches", 7), tmp_path / "saved.toml")
    shown.append((tmp_path / "saved.toml").read_text(encoding="utf-8"))
    assert all(shown)
    assert not HYDRAULIC.findall(" ".join(shown))


@pytest.mark.parametrize(
    ("old", "new", "cause", "terms"),
    [
        ('"2 m"', '"-2 m"', "value.not_positive", {"section", "bar", "length"}),
        ('velocity = "2 m/s"', 'velocity = "2 kN"', "unit.wrong_dimension", {"velocity", "kN"}),
        ('velocity = "2 m/s"', 'velocty = "2 m/s"', "error.use_one_of", {"velocity"}),
        ("[[section]]", "[[pipe]]", "medium.foreign_key", {"section"}),
        ('kind = "fixed"', 'kind = "valve"', "error.use_one_of", {"fixed", "free"}),
        ("[run]", "[run]\ngravity = 9.8", "case.foreign_key", {"gravity", "bar"}),
        (
            '[[device]]\nname = "wall"\nkind = "fixed"\nat = "B"',
            "",
            "steady.end_not_held",
            {"fixed", "free"},
        ),
    ],
)
def test_bad_input_is_named_in_the_mediums_own_words(old, new, cause, terms):
    text = resources.examples()["elastic-bar"].read_text(encoding="utf-8")
    with refused(cause) as caught:
        solve(loads(text.replace(old, new)))
    words = set(re.findall(r"\w+", str(caught.value)))
    assert terms <= words
    assert not {"head", "flow"} & words
