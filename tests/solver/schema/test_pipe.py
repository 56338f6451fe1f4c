"""Pipes as they are bought."""

import pytest
from lines import job, line, pipe, reservoir
from said import ids, refused

from bergeron.solver import solve
from bergeron.solver.base.messages import Key, Message
from bergeron.solver.schema.creep import typical_creep

BARE = {"diameter": None, "wave_speed": None, "friction_factor": None}


def bought(**keys):
    return line(pipe(**BARE | keys), reservoir(), reservoir("B", 90))


@pytest.mark.parametrize(
    ("material", "outer", "sdr", "bar"),
    [("PE100", 250, 17, 10), ("pe", 250, 11, 16), ("pe80", 110, 13.6, 10), ("pvc", 160, 26, 10)],
)
def test_a_plastic_pipe_has_the_nominal_pressure_of_its_standard(material, outer, sdr, bar):
    case = bought(material=material, outer_diameter=f"{outer} mm", sdr=sdr)
    assert case.pipes[0].rating * case.weight / 1e5 == pytest.approx(bar)
    assert any("pipe_table.assumed_rating" in ids(finding) for finding in solve(case).findings)


def test_it_is_the_pipe_of_the_same_bore_and_wall():
    (short,) = bought(material="steel", outer_diameter="520 mm", wall="10 mm").pipes
    (long,) = bought(material="steel", diameter=0.5, wall=0.01, roughness="0.1 mm").pipes
    assert (short.diameter, short.wave_speed) == pytest.approx((0.5, long.wave_speed))
    assert (short.roughness, short.rating, long.rating) == (long.roughness, None, None)


def test_given_values_replace_typical_ones():
    own = {"wave_speed": 300, "rating": "50 m", "friction_factor": 0.02}
    (main,) = bought(material="pe", outer_diameter=0.25, sdr=17, **own).pipes
    assert (main.wave_speed, main.rating, main.roughness) == (300, 50, None)


def test_hazen_williams_gives_the_flow_of_its_formula():
    """V = 0.849 C R^0.63 S^0.54, with R a quarter of the bore."""
    case = bought(diameter=0.3, wave_speed=1000, hazen_williams=130)
    velocity = solve(case).steady.flow / case.pipes[0].area
    assert velocity == pytest.approx(0.849 * 130 * 0.075**0.63 * 0.01**0.54, rel=2e-3)


@pytest.mark.parametrize(
    ("keys", "blamed", "cause"),
    [
        ({}, "sdr", Message("pipe_table.missing", instead=[Key("wall")])),
        (
            {"diameter": 0.2, "sdr": 17},
            "outer_diameter",
            Message("value.excluded_by", other=Key("diameter")),
        ),
        ({"sdr": 2}, "sdr", Message("pipe_table.no_bore")),
    ],
)
def test_sizes_that_do_not_fit_are_refused(keys, blamed, cause):
    with refused(cause.id) as caught:
        bought(material="pe", outer_diameter=0.25, **keys)
    assert (caught.value.place, caught.value.message["cause"]) == (("pipe", 0, blamed), cause)


def test_creep_starts_from_the_instantaneous_modulus():
    result = solve(job("passes/pe-creep-counted-twice"))
    assert result.case.pipes[0].wave_speed == pytest.approx(393, abs=1)
    assert result.moc.surge == pytest.approx(19.3, abs=0.1)


@pytest.mark.parametrize("creep", ["typical", [[0.1, 1e-10]]], ids=["typical", "own"])
@pytest.mark.parametrize("material", ["pe", "pe80", "pe100", "pvc"])
def test_a_few_seconds_of_typical_creep_lead_from_it_to_the_short_term_modulus(material, creep):
    size = {"material": material, "outer_diameter": 0.25, "sdr": 17}
    (plain,), (creeping,) = bought(**size).pipes, bought(**size, creep=creep).pipes
    early = sum(compliance for time, compliance in typical_creep(material) if time < 3)
    assert 1 / creeping.modulus + early == pytest.approx(1 / plain.modulus, rel=0.005)


@pytest.mark.parametrize("given", [{"modulus": "0.9 GPa"}, {"wave_speed": 250}])
def test_creep_keeps_a_given_modulus_or_wave_speed(given):
    size = {"material": "pe", "outer_diameter": 0.25, "sdr": 17, **given}
    assert bought(**size, creep="typical").pipes[0].wave_speed == bought(**size).pipes[0].wave_speed
