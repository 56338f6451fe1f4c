"""The search for protection. Whatever it calls a pass must pass the check of a design."""

from functools import cache

import pytest
from lines import device, line, pipe, pump, reservoir, valve
from said import ids
from shell import bergeron

from bergeron import api
from bergeron.graphics.text.options import comparison
from bergeron.graphics.view.scales import Scales
from bergeron.solver.base import Role, silent, units
from bergeron.solver.base.progress import Cancelled
from bergeron.solver.case.scenarios import design_names, in_scenario
from bergeron.solver.case.validation import validate
from bergeron.solver.protection import find_protection, remedies
from bergeron.solver.protection.stock_sizes import Stock
from bergeron.solver.protection.trial_bench import Candidate, LoadPoint, TrialBench
from bergeron.solver.schema.scenario import BASE
from bergeron.solver.studies.design_check import solve_scenarios

TRIP = {"time": 0, "inertia": 0.5, "rated_speed": "1450 rpm"}
CURVE = [[0, 60], [0.05, 54], [0.1, 36]]


def with_tables(case, **tables):
    return validate(type(case.draft)(case.draft.data | tables))


def rising_main(**of_pump):
    """The power fails only in a scenario, and harder in a second, in which more water flows."""
    main = pipe(length=600, diameter=0.25, friction_factor=0.03)
    station = pump(
        "A", CURVE, "quadratic", name="pump", check_valve=True, efficiency=0.75, **of_pump
    )
    case = line(main, station, reservoir("B", 45), duration=5)
    scenarios = [
        {"name": "trip", "set": {"pump.trip": TRIP}},
        {"name": "high sump", "set": {"pump.trip": TRIP, "pump.suction_head": 6}},
    ]
    limits = {"min_pressure": 20, "max_pressure": 75, "reserve": 1}
    return with_tables(case, scenario=scenarios, limits=limits)


def gravity_main(limit=130):
    """Joukowsky's rise is 52 m on a head of 100 m."""
    gate = valve(opening=[[0, 1], [1, 0]], name="gate")
    case = line(pipe(friction_factor=0.02), reservoir(), gate, duration=20)
    return with_tables(case, limits={"max_pressure": limit, "min_pressure": 0})


@cache
def options_of_the_rising_main():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(find_protection, "PAIRS", ())
        return api.protect(rising_main())


def by_kind(protection):
    return {option.kind: option for option in protection.options}


@pytest.fixture
def only(monkeypatch):
    """Try only some of the remedies, to save time."""

    def limit_to(*kinds):
        alone = [remedy for remedy in remedies.ALONE if remedy.kind in kinds]
        pairs = [pair for pair in remedies.PAIRS if {*pair} <= {*alone}]
        monkeypatch.setattr(find_protection, "ALONE", alone)
        monkeypatch.setattr(find_protection, "PAIRS", pairs)

    return limit_to


@pytest.mark.parametrize("kind", ["vessel", "bladder", "flywheel"])
def test_an_adopted_option_passes_every_scenario_within_the_ranges(kind, tmp_path):
    option = by_kind(options_of_the_rising_main())[kind]
    assert option.passes
    api.save(option.case, tmp_path / "adopted.toml")
    answer = api.check(api.load(tmp_path / "adopted.toml")).to_dict()
    assert answer["verdict"] == "pass"
    assert "marginal" not in {finding["code"] for finding in answer["findings"]}
    assert [own["name"] for own in answer["scenarios"]] == ["base", "trip", "high sump"]
    assert answer["uncertainty"]["extremes"]["min_pressure"]["pressure_head"] >= 21
    assert [note.id for note in option.notes] == ["protect.open_ended"]


def test_a_vessel_keeps_a_fifth_of_its_water_and_a_much_smaller_one_fails():
    option = by_kind(options_of_the_rising_main())["vessel"]
    sizes = option.to_dict()["sizes"]
    draining = next(own for own in option.criteria if own.name == "draining")
    assert draining.value.value <= 0.8 * sizes["vessel.total_volume"]
    smaller = api.edit(option.case, "vessel.gas_volume", 0.6 * sizes["vessel.gas_volume"])
    assert not find_protection.will_do(api.check(smaller).design)


def test_the_options_are_scenarios_that_leave_the_verdict_alone():
    found = options_of_the_rising_main()
    compared = found.compared
    assert design_names(compared) == design_names(found.case)
    assert in_scenario(compared, "base").physics == found.case.physics
    study = solve_scenarios(compared)
    verdicts = {own.name: own.verdict for own in study.outcomes}
    assert study.verdict == "fail"
    assert all((verdicts[own.name] == "pass") == own.passes for own in found.options)
    assert all(in_scenario(compared, own.name).devices[0].trip for own in found.options)
    assert "protect.relief_is_one_sided" in ids(by_kind(found)["relief_valve"].reason)
    rows = next(comparison(study, Scales.of_case(compared)))
    assert [row[0] for row in rows[1:]] == [own.name for own in found.options]


def test_adopting_one_option_keeps_the_others_without_it():
    found = options_of_the_rising_main()
    adopted = found.adopt(by_kind(found)["vessel"])
    devices = {own.remedy: in_scenario(adopted, own.name).devices[2:] for own in adopted.scenarios}
    assert [own.name for own in adopted.devices[2:]] == ["vessel"]
    assert [own.name for own in devices["bladder"]] == ["bladder"]
    assert devices["flywheel"] == devices["none"] == ()


def test_a_gravity_main_gets_a_relief_valve_or_a_slower_closure(only, tmp_path):
    only("relief_valve", "slower_closure", "flywheel")
    api.save(gravity_main(), tmp_path / "main.toml")
    answer = bergeron("protect", tmp_path / "main.toml", "--json", "-o", tmp_path / "out.toml")
    options = {own["kind"]: own for own in answer.json["options"]}
    assert {kind: own["passes"] for kind, own in options.items()} == {
        "slower_closure": True,
        "relief_valve": True,
    }
    # Michaud's 2LV/gT, with 0.51 m/s and 30 m, gives 3.5 s, and a valve's own law does better.
    assert 2 < options["slower_closure"]["sizes"]["gate.opening.duration"] <= 3.5
    saved = api.load(tmp_path / "out.toml")
    assert [own.name for own in saved.scenarios] == [own["name"] for own in options.values()]


def test_a_vessel_behind_a_slamming_valve_passes_only_with_a_better_valve(only):
    only("vessel", "check_valve")
    case = rising_main(closing_velocity=0.6)
    case = api.edit(validate(case.draft.set(("scenario",), None)), "pump.trip", TRIP)
    options = by_kind(api.protect(case))
    assert not options["vessel"].passes
    assert "slam.exceeds" in ids(options["vessel"].reason)
    velocity = options["vessel+check_valve"].to_dict()["sizes"]["pump.closing_velocity"]
    assert 45 + 1000 * velocity / 9.81 < 75


def test_a_flywheel_that_needs_a_longer_stop_says_so_in_its_name(only):
    """Its scenario shows one event, and so cannot hold the time of another."""
    only("flywheel")
    loads = [{"name": "stop", "event": "stop"}]
    case = with_tables(rising_main(trip=TRIP), scenario=loads, load_cases={"stop_time": 1})
    (option,) = api.protect(case).options
    assert option.passes
    assert f"{option.case.load_cases.stop_time:g}" in option.name


def test_a_flywheel_that_no_motor_could_start_is_said_to_be_so():
    case = api.edit(in_scenario(rising_main(), "trip"), "pump.trip.inertia", 100)
    (purchase,) = remedies.purchases_of("flywheel", case)
    assert purchase.objection["time"].value > 100 * 152**2 / 50e3  # it takes less than 50 kW


def test_a_vessel_that_is_too_small_is_resized_and_keeps_its_exponent(only):
    only("vessel")
    small = device("air_vessel", "B", gas_volume=0.01, total_volume=0.02, exponent=1.3)
    (option,) = api.protect(validate(gravity_main().draft.append("device", small))).options
    (vessel,) = option.case.devices[2:]
    assert option.passes
    assert (vessel.name, vessel.exponent) == (small["name"], 1.3)


@pytest.mark.parametrize(
    ("case", "is_needed", "notes"),
    [
        (gravity_main(200), False, []),
        (gravity_main(90), True, ["protect.steady_too_high"]),
        (api.edit(gravity_main(), "gate.opening", 1), True, ["protect.nothing_happens"]),
    ],
)
def test_a_case_that_no_remedy_would_help_has_no_options(case, is_needed, notes):
    found = api.protect(case)
    assert (found.options, found.is_needed, [note.id for note in found.notes]) == (
        [],
        is_needed,
        notes,
    )


def test_options_are_told_as_they_come_and_the_search_can_be_cancelled():
    told = []

    def progress(task, share):
        if told:
            raise Cancelled

    with pytest.raises(Cancelled):
        api.protect(gravity_main(), on_found=told.append, progress=progress)
    assert [option.kind for option in told[0].options] == ["vessel"]


def test_sizes_are_rounded_up_in_the_units_of_the_case():
    stock = Stock(gravity_main().wording)
    assert [stock.at_least(v, units.VOLUME) for v in (2.0, 2.01, 9.5)] == [2, 2.5, 10]
    customary = Stock(gravity_main().wording.in_system("US"))
    assert customary.written(customary.bore_near(0.1), Role.BORE) == "4 in"


def test_a_trial_that_fails_lets_its_result_go_and_can_make_it_again():
    case = gravity_main()
    candidate = Candidate(case.draft, TrialBench(case, [LoadPoint(BASE)], silent))
    first = candidate.worst
    assert not candidate.passes
    assert not any(probe.result for probe in candidate.probes.values())
    assert candidate.failure.result.extremes.max_head == first.result.extremes.max_head


def test_an_option_keeps_no_poses_and_the_same_verdict():
    option = by_kind(options_of_the_rising_main())["vessel"]
    runs = [own.result.construction for own in option.check.ranges.results]
    kept = [poses for run in runs for poses in run.poses.values()]
    assert kept
    assert not any(map(len, kept))
    assert option.check.verdict == "pass"
