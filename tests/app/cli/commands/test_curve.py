import tomllib

import numpy as np
import pytest
from lines import device, line, reservoir, shared_data
from shell import bergeron

from bergeron.app.cli import arguments
from bergeron.solver.readers import KINDS


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "pump.csv"
    path.write_text("Pression (bar);Débit (m³/h)\n2,5;72\n4;36\n5;0\n", encoding="utf-8")
    return path


def test_json_is_in_si_by_rising_flow(table):
    metres = 1e5 / (998.204 * 9.81)
    expected = np.array([[0, 5 * metres], [0.01, 4 * metres], [0.02, 2.5 * metres]])
    assert bergeron("curve", table, "--json").json["points"] == pytest.approx(expected)


def test_the_printed_line_gives_the_same_curve_in_a_case(table):
    written = tomllib.loads(bergeron("curve", table).out.splitlines()[-1])
    case = line(device("pump", "A", suction_head=0, **written), reservoir("B", 40))
    expected = np.array(bergeron("curve", table, "--json").json["points"])
    assert case.devices[0].curve.points == pytest.approx(expected)


@pytest.mark.parametrize(
    ("option", "value"), [("--flow-unit", "bar"), ("--head-column", "Z"), ("--table", "2")]
)
def test_a_wrong_option_is_named(table, option, value):
    status, out, err = bergeron("curve", table, option, value)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "pump.csv" in err
    assert option in err


def test_a_sheet_without_units_needs_them():
    path = shared_data("pump-no-units.xlsx")
    status, _, err = bergeron("curve", path)
    assert (status, "--flow-unit" in err, "--head-unit" in err) == (2, True, True)
    answer = bergeron("curve", path, "--json", "--flow-unit", "l/s", "--head-unit", "ft")
    assert answer.json["points"][1] == pytest.approx([0.01, 18 * 0.3048])


def test_one_of_twenty_digitised_curves_is_picked_by_its_columns():
    path = shared_data("pump-webplotdigitizer.csv")
    assert "--flow-column" in bergeron("curve", path).err
    options = ["--flow-column=C", "--head-column=D", "--flow-unit=m3/h", "--head-unit=m"]
    points = bergeron("curve", path, "--json", *options).json["points"]
    assert points[0] == pytest.approx([3.34667 / 3600, 29.9415], rel=1e-5)
    in_order = bergeron("curve", path, "--json", "--sort", *options).json
    assert in_order == {"points": sorted(points), "warnings": []}


def test_every_kind_and_every_role_of_the_readers_is_on_offer():
    assert set(arguments.KINDS) == set(KINDS)
    assert set(arguments.ROLES) == {role.name for kind in KINDS.values() for role in kind.roles}


@pytest.mark.parametrize(
    ("kind", "text", "options", "last"),
    [
        ("power", "Q (L/s),P (kW)\n0,9\n20,14", [], [0.02, 14e3]),
        ("valve", "Angle (°),Cv\n9,5\n45,70", [], [0.5, 70]),
        ("valve", "Stroke (%),Value\n9,5\n40,70", ["--coefficient-unit", "Kv"], [0.4, 70]),
        ("profile", "Station (ft),Invert (ft)\n0+00,9\n10+00,100", [], [304.8, 30.48]),
        ("trace", "t (ms),p\n0,9\n500,199.25", ["--head-unit", "kPa(a)"], [0.5, 10]),
    ],
)
def test_other_kinds_are_read_into_si(tmp_path, kind, text, options, last):
    (tmp_path / "a.csv").write_text(text, "utf-8")
    answer = bergeron("curve", tmp_path / "a.csv", "--kind", kind, *options, "--json")
    assert answer.json["points"][-1] == pytest.approx(last, rel=1e-4)


def test_a_kv_whose_unit_is_a_dash_is_no_loss_coefficient(tmp_path):
    (tmp_path / "a.csv").write_text("Stroke,Kv\n%,-\n10,12\n100,1250", "utf-8")
    answer = bergeron("curve", tmp_path / "a.csv", "--kind", "valve", "--json").json
    assert (answer["coefficient"], answer["points"][-1]) == ("Kv", [1, 1250])


def test_it_reads_its_own_histories_and_lays_them_over_the_result(tmp_path):
    case, csv = tmp_path / "case.toml", tmp_path / "own.csv"
    case.write_text(bergeron("example", "valve-closure").out.replace('"B"', '"Bé"'), "utf-8")
    peak = bergeron("run", case, "--csv", csv, "--json").json["construction"]["nodes"]["Bé"]
    assert csv.read_bytes().startswith(b"\xef\xbb\xbftime_s,")
    export = "export", case, "--figure", "history", "--trace", csv, "-o", tmp_path / "a.svg"
    assert "--head-column" in bergeron(*export).err
    column = "--head-column", "construction.Bé.head_m"
    assert bergeron(*export, *column).status == 0
    points = bergeron("curve", csv, "--kind", "trace", *column, "--json").json["points"]
    assert max(head for _, head in points) == pytest.approx(peak["max_head"])
