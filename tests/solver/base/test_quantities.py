import math
import re

import pint
import pytest
from said import ids, refused

from bergeron.solver import CaseError
from bergeron.solver.base import units
from bergeron.solver.schema.fields import Head, Quantity, Site

DIMENSIONS = [value for value in vars(units).values() if isinstance(value, units.Dimension)]


def read(text, dimension=units.LENGTH):
    return Quantity(dimension).read(text, Site())


def test_the_table_of_units_agrees_with_pint():
    registry = pint.UnitRegistry()

    def spelt(unit):
        return re.sub(r"(?<=\D)(\d)(?!O)", r"**\1", unit).replace("gpm", "gallon/min")

    for dimension in DIMENSIONS:
        for unit, size in dimension.units.items():
            expected = registry.Quantity(1, spelt(unit)).to(spelt(dimension.si)).magnitude
            if dimension is units.FREQUENCY and unit in ("rpm", "rad/s"):
                expected /= math.tau  # pint counts radians, and a frequency counts turns
            assert size == pytest.approx(expected, rel=1e-12), unit


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("0,5 m", 0.5),
        ("0,125 m", 0.125),
        ("1.250 m", 1.25),
        ("1 234,5 m", 1234.5),
        ("1,234.5 m", 1234.5),
        ("1.234,5 m", 1234.5),
        ("1’200 m", 1200),
        ("−2e3mm", -2),
        ('12"', 0.3048),
        ("1 mile", 1609.344),
    ],
)
def test_numbers_are_read_as_people_write_them(text, metres):
    assert read(text) == pytest.approx(metres)


@pytest.mark.parametrize("unit", ["m3/h", "m³/h", "m^3 / h", "M3/H", "m**3/hour"])
def test_a_unit_has_many_spellings(unit):
    assert read(f"36 {unit}", units.FLOW) == pytest.approx(0.01)


def test_an_ambiguous_comma_is_refused():
    with refused("unit.ambiguous_comma") as caught:
        read("1,200 m")
    assert (caught.value.message["whole"], caught.value.message["decimal"]) == ("1200", "1.200")


@pytest.mark.parametrize(
    "text",
    ["9**9**9", "1 m**9**9**9", "9**9**9 m", "1e999 m", "nan", "", "1 m/0", "1 2 m", "1" * 999],
    ids=lambda text: text[:20],
)
def test_hostile_text_is_refused_and_never_evaluated(text):
    with pytest.raises(CaseError) as caught:
        read(text)
    assert ids(caught.value) < {
        *("unit.not_a_number", "unit.not_a_quantity", "unit.wrong_dimension", "value.out_of_range")
    }


def test_a_pressure_counts_from_the_node_only_where_it_is_a_level():
    site = Site(weight=10_000, elevation=7)
    assert Head().read("4 bar", site) == pytest.approx(40)
    assert Head(level=True).read("4 bar", site) == pytest.approx(47)
    assert Head(level=True).read("40 m", site) == 40


GALLON, INCH, KGF = 3.785411784e-3, 0.0254, 9.80665


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("86400 bpd", units.FLOW, 42 * GALLON),
        ("3600 bbl/h", units.FLOW, 42 * GALLON),
        ("86.4 kbbl/d", units.FLOW, 42 * GALLON),
        ("1 barrel", units.VOLUME, 42 * GALLON),
        ("3600 gph", units.FLOW, GALLON),
        ("86400 GPD", units.FLOW, GALLON),
        ("60 cfm", units.FLOW, 0.3048**3),
        ("86.4 ml/d", units.FLOW, 1),
        ("0.0864 mgal/d", units.FLOW, GALLON),
        ("1 ml/s", units.FLOW, 1e-6),
        ("1 acre_foot/s", units.FLOW, 1233.49),
        ("1 kg/cm2", units.PRESSURE, 1e4 * KGF),
        ("1 kp/cm²", units.PRESSURE, 1e4 * KGF),
        ("1 Mpa", units.PRESSURE, 1e6),
        ("1 mPa", units.PRESSURE, 1e6),
        ("1 N/mm2", units.PRESSURE, 1e6),
        ("1 mbar", units.PRESSURE, 100),
        ("1 mWS", units.PRESSURE, 1e3 * KGF),
        ("1 mmH2O", units.PRESSURE, KGF),
        ("1 inH2O", units.PRESSURE, 1e3 * KGF * INCH),
        ("1 HP", units.POWER, 745.7),
        ("1 PS", units.POWER, 75 * KGF),
        ("1 KW", units.POWER, 1e3),
        ("1 Pa.s", units.VISCOSITY, 1),
        ("1 mPa.s", units.VISCOSITY, 1e-3),
        ("1 cp", units.VISCOSITY, 1e-3),
        ("0.84 gr/cm3", units.DENSITY, 840),
        ("0.84 ton/m3", units.DENSITY, 840),
        ("300 1/min", units.ROTATION, 31.416),
        ("1 200 1/min", units.ROTATION, 125.66),
        ("1 1/2 in", units.LENGTH, 1.5 * INCH),
        ('1-1/2"', units.LENGTH, 1.5 * INCH),
        ("1½ in", units.LENGTH, 1.5 * INCH),
        ("3/4 in", units.LENGTH, 0.75 * INCH),
        ("5 Mm", units.LENGTH, 5e-3),
        ("5 µm", units.LENGTH, 5e-6),
        ("5 mN", units.FORCE, 5e-3),
        ("5 MV", units.VOLTAGE, 5e6),
        ("80 kg.m2", units.INERTIA, 80),
        ("80 kg m2 GD2", units.INERTIA, 20),
        ("GD² = 80 kgf·m²", units.INERTIA, 20),
        ("80 kgm² (PD²)", units.INERTIA, 20),
        ("WR2 80 lb-ft2", units.INERTIA, 3.3712),
        ("80 lbf ft2 WK²", units.INERTIA, 3.3712),
    ],
)
def test_a_unit_means_what_it_does_on_a_datasheet(text, dimension, si):
    assert read(text, dimension) == pytest.approx(si, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "dimension", "wanted"),
    [
        ("2 ton", units.MASS, "unit.ambiguous_ton"),
        ("2 Mbbl/d", units.FLOW, "unit.ambiguous_barrels"),
        ("2 mgal", units.VOLUME, "unit.ambiguous_gallons"),
        ("2 cwt", units.MASS, "unit.ambiguous_hundredweight"),
        ("2 m", units.RATIO, "unit.none_wanted"),
        ("2 kVA", units.POWER, "unit.apparent_power"),
        ("2 kgf m2", units.INERTIA, "unit.ambiguous_inertia"),
        ("2 cp", units.VOLUME, "unit.wrong_dimension"),
        ("2 mb", units.AREA, "unit.wrong_dimension"),
        ("2 Mbar", units.PRESSURE, "unit.wrong_dimension"),
        ("2 mH2O", units.LENGTH, "unit.wrong_dimension"),
        ("1/0 in", units.LENGTH, "unit.wrong_dimension"),
    ],
)
def test_a_unit_that_could_mislead_is_refused(text, dimension, wanted):
    with refused(wanted):
        read(text, dimension)
