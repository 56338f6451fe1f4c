"""The catalogue of standard pipes, against the library fluids and the standards' own formulas."""

import pytest
from fluids.piping import nearest_pipe
from lines import example
from said import ids

from bergeron.solver import edit, solve
from bergeron.solver.schema import materials
from bergeron.solver.schema.fields import read_table
from bergeron.solver.schema.pipe import Pipe
from bergeron.solver.schema.standard_pipes import (
    all_series,
    material_titles,
    nearest,
    series_of,
    standard_of,
)
from bergeron.solver.verdict.wall_doubts import wall_doubts

BAR, PSI, INCH = 1e5, 6894.757, 0.0254
SERIES = pytest.mark.parametrize("series", all_series(), ids=lambda s: s.materials[0] + s.standard)


def pipes_of(series):
    return [pipe for size in series.pipes.values() for pipe in size]


def named(standard):
    return pipes_of(next(series for series in all_series() if series.standard == standard))


@pytest.fixture(scope="module")
def site():
    return example("rising-main").site()


def as_read(site, **keys):
    return read_table(Pipe, {"name": "p", "from": "A", "to": "B", "length": 100} | keys, site)


def test_every_material_has_a_title_and_every_list_a_figure_for_each_size():
    assert material_titles().keys() == materials.tabulated("walls").keys()
    for series in all_series():
        lists = series.outside, series.lining, series.tolerance
        lists += tuple(each.get("walls") for each in series.classes)
        assert {len(figures) for figures in lists if figures} <= {len(series.sizes)}


@SERIES
@pytest.mark.parametrize("system", ["SI", "US"])
def test_a_picked_pipe_is_known_again_and_bears_its_class_without_a_doubt(series, system, site):
    """A rating that follows the SDR is the formula's, which ISO rounds by up to 7 % (PN 6)."""
    for standard in pipes_of(series):
        pipe = as_read(site, material=series.materials[0], **standard.written(system))
        assert standard_of(pipe) is standard
        assert not list(wall_doubts(pipe, site))
        if standard.pressure:
            leeway = 0.07 if series.is_rated_by_sdr else 0.001
            assert pipe.rating * site.weight == pytest.approx(standard.pressure, rel=leeway)
        else:
            assert pipe.rating is None


def test_steel_schedules_are_those_of_fluids():
    for pipe in named("ASME B36.10"):
        for schedule in (name.removeprefix("Sch ") for name in pipe.names):
            _, _, outside, wall = nearest_pipe(Do=0.995 * pipe.outside, schedule=schedule)
            assert (pipe.outside, pipe.wall) == pytest.approx((outside, wall), rel=2e-3)


@pytest.mark.parametrize(
    ("standard", "stress", "schedule"),
    [
        ("AWWA C900", 2000, lambda dr, size: f"DR{dr}C900" if size < 14 else f"CIDR{dr}C905"),
        ("ASTM D2241", 2000, lambda dr, size: f"DR{dr}D2241"),
        ("AWWA C906, IPS", 1000, lambda dr, size: f"DR{dr}F2619IPS"),
    ],
)
def test_american_plastics_are_those_of_fluids_and_of_their_design_stress(
    standard, stress, schedule
):
    for pipe in named(standard):
        size = int(pipe.size.split()[0])
        name = schedule(str(pipe.sdr).replace(".", ""), size)
        _, _, outside, wall = nearest_pipe(NPS=size, schedule=name)
        assert (pipe.outside, pipe.wall) == pytest.approx((outside, wall), rel=0.011)
        assert pipe.pressure / PSI == pytest.approx(2 * stress / (pipe.sdr - 1), rel=0.02)


def test_ductile_iron_has_the_least_wall_of_its_class_and_a_bore_of_about_its_name():
    """EN 545: e = 3 PFA DE / (20 × 420 + 3 PFA), cast 1.3 mm + 0.001 DN thicker."""
    for pipe in named("EN 545"):
        size, bar, outside = int(pipe.size[3:]), pipe.pressure / BAR, 1000 * pipe.outside
        needed = 3 * bar * outside / (8400 + 3 * bar) + 1.3 + size / 1000
        assert 1000 * pipe.wall > needed - 0.11
        if size >= 200 and bar > 30:  # thinner walls are set by casting and handling
            assert 1000 * pipe.wall == pytest.approx(needed, abs=0.11)
        assert 1000 * pipe.bore == pytest.approx(size, rel=0.05)


def test_american_ductile_iron_has_the_wall_of_its_class():
    """AWWA C150: t = 2 (P + 100 psi) D / (2 × 42,000 psi), plus 0.08 in and a casting tolerance."""
    for pipe in named("AWWA C151"):
        size = int(pipe.size.split()[0])
        casting = 0.05 if size <= 8 else 0.06 if size <= 12 else 0.07 + 0.01 * (size >= 48)
        casting += 0.01 * (size >= 54)
        needed = (pipe.pressure / PSI + 100) * pipe.outside / INCH / 42_000 + 0.08 + casting
        assert pipe.wall / INCH == pytest.approx(max(needed, 0.25), abs=0.011)


@pytest.mark.parametrize(
    ("material", "bore", "bar", "system", "title"),
    [
        ("ductile_iron", 220.6, 10, "SI", "DN 250, C40"),
        ("ductile_iron", 220.6, 10, "US", "10 in, 350 psi"),
        ("ductile_iron", 800, 28, "SI", "DN 800, C30"),
        ("pvc", 220.6, 10, "SI", "250 mm, PN 10, SDR 26"),
        ("pvc", 220.6, 16, "US", "10 in C900, 235 psi, DR 18"),
        ("pe80", 220.6, 10, "SI", "280 mm, PN 10, SDR 13.6"),
        ("pe100", 200, None, "SI", "250 mm, PN 16, SDR 11"),
        ("pe100", 250, 40, "SI", "355 mm, PN 25, SDR 7.4"),
        ("steel", 220.6, 10, "SI", "DN 250 (10 in), STD, Sch 40"),
        ("steel", 560, 50, "SI", "DN 600 (24 in), Sch 40"),
        ("steel", 3000, 10, "SI", None),
        ("ductile_iron", 20, 10, "SI", None),
        ("concrete", 500, 10, "SI", None),
    ],
)
def test_the_nearest_pipe_is_as_wide_and_as_strong(material, bore, bar, system, title):
    pipe = nearest(material, bore / 1000, bar and bar * BAR, system)
    assert (pipe and pipe.title) == title


def test_another_size_keeps_the_class_even_where_the_sdr_changes():
    series = series_of("pvc")[0]
    pipe = series.of_pressure("110 mm", 10 * BAR)
    assert (pipe.sdr, pipe.in_size(series, "90 mm").sdr) == (26, 21)


def test_a_script_that_sets_only_the_material_keeps_the_wall_and_is_cautioned():
    case = edit(edit(example("rising-main"), "main.material", "steel"), "run.duration", 1)
    assert case.pipes[0].wall == pytest.approx(0.25 / 17)
    (doubt,) = (f for f in solve(case).findings if "pipe_table.wall_of_plastic" in ids(f))
    assert doubt.severity == "caution"


@pytest.mark.parametrize(
    ("material", "keys", "doubts"),
    [
        ("pvc", {}, ["pipe_table.over_plastic"]),
        ("pvc", {"modulus": "4 GPa"}, []),
        ("pe100", {"rating": "3 bar", "surge_rating": "48 bar"}, ["pipe_table.over_plastic"]),
        ("ductile_iron", {"surge_rating": "48 bar"}, []),
        ("ductile_iron", {"rating": "64 bar"}, ["pipe_table.over_class"]),
        ("steel", {"rating": "64 bar"}, []),
    ],
)
def test_a_rating_that_is_left_from_a_stronger_pipe_is_doubted(site, material, keys, doubts):
    iron = {"diameter": "255 mm", "wall": "5.5 mm", "rating": "40 bar"}
    pipe = as_read(site, material=material, **iron | keys)
    assert [doubt.message.id for doubt in wall_doubts(pipe, site)] == doubts
