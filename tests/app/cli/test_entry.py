import csv
import subprocess
import sys

import pytest
from said import refused
from shell import bergeron

from bergeron import resources
from bergeron.solver import load, loads, solve
from bergeron.solver.base import Wording, suggest

VALVE = resources.examples()["valve-closure"]


def test_run_prints_the_json_of_the_contract_and_python_gives_the_same():
    printed = bergeron("run", VALVE, "--json").json
    assert printed["steady"]["pipes"]["main"]["flow"] == pytest.approx(0.477, abs=1e-4)
    assert printed["steady"]["nodes"]["B"]["head"] == pytest.approx(143.50, abs=0.005)
    for engine in ("construction", "moc"):
        assert printed[engine]["nodes"]["B"].keys() == {
            "max_head",
            "max_time",
            "min_head",
            "min_time",
        }
    assert printed["cross_check"]["agrees"] is True
    assert printed["warnings"] == []
    assert printed == solve(load(VALVE)).to_dict()


@pytest.mark.parametrize(("engine", "other"), [("construction", "moc"), ("moc", "construction")])
def test_one_engine_alone_gives_its_own_numbers_and_no_verdict(engine, other):
    alone = bergeron("run", VALVE, "--json", "--engine", engine).json
    assert alone[engine] == bergeron("run", VALVE, "--json").json[engine]
    assert not alone.keys() & {other, "cross_check"}


def test_the_csv_holds_both_histories(tmp_path):
    assert bergeron("run", VALVE, "--csv", tmp_path / "out.csv").status == 0
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert next(iter(rows[0])) == "time_s"
    for column in ("construction.B.head_m", "moc.B.head_m"):
        assert max(float(row[column]) for row in rows) == pytest.approx(285.1, abs=0.2)


def test_tables_are_in_the_units_of_the_case(tmp_path):
    text = VALVE.read_text().replace('"600 m"', '"1968.5 ft"').replace('"150 m"', '"492.126 ft"')
    text = text.replace('"0.477 m3/s"', '"7560.6 gpm"').replace('"143.503 m"', '"470.81 ft"')
    (tmp_path / "us.toml").write_text(text)
    printed = bergeron("run", tmp_path / "us.toml").out
    assert "(gpm)" in printed
    assert "935." in printed  # 285.1 m


def test_every_listed_example_prints_a_case_that_loads():
    names = [line.split()[0] for line in bergeron("example").out.splitlines()]
    assert "valve-closure" in names
    assert all(loads(bergeron("example", name).out).title for name in names)
    assert Wording().say(suggest("two-pipe", ["two-pipes"])) in bergeron("example", "two-pipe").err


@pytest.mark.parametrize(
    ("old", "new", "cause", "names"),
    [
        ('"600 m"', '"600 kg"', "unit.wrong_dimension", ['"main"', "length", '"kg"']),
        ("length", "lenght", "error.did_you_mean", ['"length"']),
        ('"600 m"', "600 m", "case_file.broken_line", [" 11:"]),
        (
            'kind = "reservoir"\nat = "A"\nhead = "150 m"',
            'kind = "flow"\nat = "A"\nflow = -1',
            "steady.never_cross",
            [],
        ),
    ],
)
def test_bad_input_gets_one_message_with_the_file_and_status_2(tmp_path, old, new, cause, names):
    (tmp_path / "bad.toml").write_text(VALVE.read_text().replace(old, new))
    status, out, err = bergeron("run", tmp_path / "bad.toml", "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "bad.toml" in err
    with refused(cause) as caught:
        solve(load(tmp_path / "bad.toml"))
    assert str(caught.value) in err
    assert all(name in err for name in names)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_so_and_prints_the_results(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    status, out, _ = bergeron()
    assert status == 0
    assert out.startswith("There is no display")
    assert "103.1" in out


def test_help_loads_nothing_heavy():
    code = "import sys, bergeron.app.cli.entry as c; c.parse([]); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_a_fault_of_our_own_gets_one_message_and_status_1(monkeypatch):
    monkeypatch.setattr("bergeron.solver.solving.pipeline.operating_points", lambda case: 1 / 0)
    monkeypatch.delenv("BERGERON_DEBUG", raising=False)
    outcome = bergeron("run", VALVE)
    assert outcome.status == 1
    assert "ZeroDivisionError" in outcome.err
    assert "Traceback" not in outcome.err


def test_ctrl_c_cancels_and_writes_nothing(monkeypatch, tmp_path):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("bergeron.solver.solving.pipeline.run_engines", interrupted)
    outcome = bergeron("run", VALVE, "--csv", tmp_path / "out.csv")
    assert outcome == (130, "", "bergeron: cancelled\n")
    assert list(tmp_path.iterdir()) == []
