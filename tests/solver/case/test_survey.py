"""A profile, and devices at chainages, against the same line written pipe by pipe."""

from functools import cache

import numpy as np
import pytest
from lines import device, example, line, pipe, pump, reservoir, valve
from said import part, refused

from bergeron.solver import edit, load, save, solve

SURVEY = [[0, 0], [600, 14], [1100, 24], [1400, 17], [1850, 26]]
PE = {"diameter": 0.22, "wave_speed": 250, "friction_factor": 0.018}
TRIP = {"time": 0, "rated_speed": "1450 rpm"}
PUMP = pump("A", [[0, 48], [0.04, 39], [0.075, 19]], suction_head=2, check_valve=True, trip=TRIP)
VESSEL = device("air_vessel", "A", gas_volume=2)
solved = cache(solve)


def reach(case):
    """The highest and the lowest pressure head, on which the engines must agree."""
    result = solved(case)
    assert result.cross_check.agrees
    return np.array([result.extremes.max_pressure.head, result.extremes.min_pressure.head])


def surveyed(points=SURVEY, *devices, **keys):
    main = pipe("A", "E", length=None, profile={"points": points}, **PE | keys)
    return line(main, PUMP, reservoir("E", 27), *devices, duration=80)


def pipe_by_pipe(*devices):
    nodes = [{"name": name, "elevation": z} for name, (_, z) in zip("ABCDE", SURVEY, strict=True)]
    lengths = np.hypot(*np.diff(SURVEY, axis=0).T).tolist()
    pipes = [pipe(a, b, length=n, **PE) for a, b, n in zip("ABCD", "BCDE", lengths, strict=True)]
    return line(*nodes, *pipes, PUMP, reservoir("E", 27), *devices, duration=80)


def on(chainage, kind, **keys):
    return {"name": kind, "kind": kind, "on": "AE", "chainage": chainage, **keys}


def test_a_profile_gives_what_a_node_at_each_point_gives():
    assert reach(surveyed(SURVEY, VESSEL)) == pytest.approx(reach(pipe_by_pipe(VESSEL)), abs=0.05)


def test_the_everyday_job_separates_at_its_summit_and_peaks_at_about_65_m():
    result = solve(example("rising-main"))
    assert result.findings[0].code == "separation"
    assert result.cavities[0].spot.chainage == pytest.approx(1100, abs=10)
    low, high = result.extremes.peak_range
    assert low < 65 < high
    assert (low + high) / 2 == pytest.approx(65, abs=2)


def test_twenty_thousand_points_add_no_steps_and_a_narrow_summit_is_found():
    chainages = np.linspace(0, 1850, 20_000)
    levels = np.interp(chainages, *np.transpose(SURVEY))
    levels[7001] += 16
    many = solve(surveyed(np.c_[chainages, levels].tolist(), VESSEL))
    few = solve(edit(surveyed(SURVEY, VESSEL), "AE.length", many.case.pipes[0].length))
    assert [run.grid.steps for run in many.runs] == [run.grid.steps for run in few.runs]
    assert many.extremes.min_pressure.spot.chainage == pytest.approx(chainages[7001])
    assert many.extremes.min_pressure.head < few.extremes.min_pressure.head - 5


def test_chainages_count_as_the_survey_does():
    later = [[x + 5000, z] for x, z in SURVEY]
    shifted, plain = (solved(surveyed(points, VESSEL)).extremes for points in (later, SURVEY))
    assert shifted.min_pressure.spot.chainage == pytest.approx(
        plain.min_pressure.spot.chainage + 5000
    )


def test_a_riser_has_two_points_at_one_chainage():
    assert reach(surveyed([[0, -3], *SURVEY], VESSEL))[0] == pytest.approx(
        reach(surveyed(SURVEY, VESSEL))[0] + 3, abs=0.01
    )


def test_a_device_at_a_chainage_is_one_at_a_node_there():
    tank = {"level": 27, "area": 3}
    short = surveyed(SURVEY, VESSEL, on(1100, "feed_tank", **tank))
    assert reach(short) == pytest.approx(
        reach(pipe_by_pipe(VESSEL, device("feed_tank", "C", **tank))), abs=0.05
    )
    printed = solved(short).to_dict()
    assert list(printed["pipes"]) == ["AE"]
    assert printed["extremes"]["min_pressure"]["pipe"] == "AE"


def test_a_pipe_with_devices_on_it_is_edited_and_saved_whole(tmp_path):
    case = edit(
        surveyed(SURVEY, on("0.7 km", "check_valve"), on(0, "air_vessel", gas_volume=2)),
        "AE.diameter",
        0.3,
    )
    assert [(p.chainages, p.diameter) for p in case.pipes] == [((0, 700), 0.3), ((700, 1850), 0.3)]
    assert case.pipes[0].length == pytest.approx(np.hypot(600, 14) + np.hypot(100, 2))
    assert case.devices[-1].at == "A"
    save(case, tmp_path / "case.toml")
    assert load(tmp_path / "case.toml") == case


ON_THE_PIPE = on(9, "air_vessel", gas_volume=1)


@pytest.mark.parametrize(
    ("points", "table", "wanted", "values"),
    [
        (
            SURVEY,
            ON_THE_PIPE | {"chainage": 1900},
            "case.chainage_outside",
            {"start": 0, "end": 1850},
        ),
        (SURVEY, ON_THE_PIPE | {"on": "EA"}, "case.no_such_pipe", {"name": "EA"}),
        ([[0, 0], [600, 1], [500, 2]], VESSEL, "points.chainage_falls", {"number": 3}),
        (SURVEY, {"name": "E", "elevation": 3}, "case.node_off_profile", {"elevation": 26}),
    ],
)
def test_what_cannot_be_meant_is_refused(points, table, wanted, values):
    with refused(wanted) as caught:
        surveyed(points, table)
    assert part(caught.value, wanted).to_dict().items() >= values.items()


def test_a_length_far_from_the_survey_s_is_questioned():
    case = line(pipe(profile={"points": [[0, 0], [1.2, 3]]}), reservoir(), valve())
    doubt = part(solve(case).findings[0], "pipe_table.length_against_profile")
    assert doubt["span"].value == 1.2
