"""Seeded designs such as an engineer might draw up, of every family that Bergeron solves.

Sizes follow from a flow, a velocity and a lift in the usual ranges. Protection is sized roughly, so
that some designs pass and some do not. None gives a duration.
"""

import math

import numpy as np

from bergeron.solver.case.draft import Draft
from bergeron.solver.case.validation import validate

G = 9.81
FIRST_STATION = 100_000
"""Every seed from this one on is a pumping station with its own pipework."""


class Plan:
    """The tables of one design, and the random choices that fill them."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.flow = self.spread(0.015, 0.8)
        self.bore = math.sqrt(4 * self.flow / math.pi / self.even(0.6, 1.9))
        self.area = math.pi * self.bore**2 / 4
        self.is_plastic = self.bore < 0.5 and self.chance(0.4)
        friction = self.pick("steady", "quasi-steady", "quasi-steady")
        self.data = {"format": 1, "run": {"friction": friction}, "pipe": [], "device": []}

    def even(self, low, high):
        return float(self.rng.uniform(low, high))

    def spread(self, low, high):
        return math.exp(self.even(math.log(low), math.log(high)))

    def chance(self, share):
        return self.rng.random() < share

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def pipe(self, start, end, length, *levels, share=1.0):
        """It carries that share of the flow, through those levels at even chainages."""
        bore, name = self.bore * share**0.5, start + end
        wall = {"material": "pe100", "outer_diameter": bore * 11 / 9, "sdr": 11}
        if not self.is_plastic:
            wall = {"diameter": bore, "wave_speed": self.even(950, 1250), "rating": "64 bar"}
            wall["roughness"] = self.spread(3e-5, 6e-4)
        points = np.column_stack((np.linspace(0, length, len(levels)), levels)).tolist()
        table = {"name": name, "from": start, "to": end, **wall, "profile": {"points": points}}
        self.data["pipe"].append(table)
        return name

    def add(self, kind, place=None, **keys):
        where = {"from": place[0], "to": place[1]} if place and place[1:] else {"at": place}
        name = f"{kind} {len(self.data['device'])}"
        self.data["device"].append({"name": name, "kind": kind, **(where if place else {}), **keys})

    def loss(self, length):
        return 0.018 * length / self.bore * (self.flow / self.area) ** 2 / (2 * G)

    def stopping_time(self, length, head):
        """In which that head would stop the column."""
        return length * self.flow / (G * self.area * head)

    def pump(self, head, count=1):
        top = self.even(1.15, 1.4)
        points = [[q * self.flow / count, head * (top - (top - 1) * q**2)] for q in (0, 1, 1.7)]
        curve = {"shape": "quadratic", "points": points}
        return {"curve": curve, "count": count, "family": "radial", "check_valve": True}

    def trip(self, head, run_down):
        inertia = run_down * 9800 * self.flow * head / 0.75 / (1480 * math.pi / 30) ** 2
        return {"time": self.pick(0, 0, 5), "rated_speed": "1480 rpm", "inertia": inertia}

    def lag(self):
        return self.pick(
            {},
            {},
            {"closing_velocity": self.even(0.03, 0.3)},
            {"closing_time": self.spread(0.2, 40)},
        )

    def vessel(self, node, length, head):
        gas = self.spread(2, 30) * self.flow * self.stopping_time(length, head + 10) / 2
        throat = self.pick({}, {"inflow_diameter": self.bore * self.even(0.2, 0.6)})
        charge = self.pick(
            {"gas_volume": gas, "total_volume": 4 * gas},
            {"precharge": self.even(0.1, 0.4) * head, "total_volume": 3 * gas},
        )
        self.add("air_vessel", node, **charge, **throat)

    def air_valve(self, pipe, chainage):
        sizes = {
            "inflow_diameter": self.bore / 4,
            "outflow_diameter": self.bore / self.spread(8, 80),
        }
        self.add("air_valve", on=pipe, chainage=chainage, **sizes)

    def closure(self, time):
        return self.pick(
            {"from": 1, "to": 0, "duration": time},
            {"from": 1, "to": self.even(0.05, 0.5), "duration": time},
            [[0, 1], [time / 5, 0.25], [time, 0]],
            [[0, 0], [time, 1]],
            [[0, 1], [time, 0], [2 * time, 0], [3 * time, 1]],
        )


def _lift(plan):
    """A main that climbs by humps to an outfall: its length, and the head of its pumps."""
    length, lift = plan.spread(300, 9000), plan.spread(12, 110)
    humps = [lift * share * plan.even(0.3, 0.9) for share in (0.25, 0.5, 0.75)]
    plan.pipe("A", "B", length, -2.0, *humps, lift - 3)
    plan.add("reservoir", "B", head=lift)
    return length, lift + plan.loss(length)


def rising_main_with_a_vessel(plan):
    length, head = _lift(plan)
    count, trip = plan.pick(1, 1, 2, 3), plan.trip(head, plan.spread(0.1, 1))
    if plan.chance(0.25):
        trip |= {"restart": plan.spread(10, 200), "run_up": plan.spread(1, 20)}
    plan.add("pump", "A", suction_head=0, trip=trip, **plan.pump(head, count))
    plan.vessel("A", length, head)


def rising_main_with_a_flywheel(plan):
    length, head = _lift(plan)
    trip = plan.trip(head, plan.spread(1, 8) * plan.stopping_time(length, head))
    valve = plan.pick(plan.lag(), plan.lag(), {"check_valve": False})
    plan.add("pump", "A", suction_head=0, trip=trip, **plan.pump(head) | valve)


def rising_main_with_air_valves(plan):
    length, head = _lift(plan)
    trip = plan.trip(head, plan.spread(0.3, 2) * plan.stopping_time(length, head))
    plan.add("pump", "A", suction_head=0, trip=trip, **plan.pump(head))
    for share in (0.5, 0.75):
        plan.air_valve("AB", share * length)
    if plan.chance(0.4):
        level = plan.data["pipe"][0]["profile"]["points"][1][1] + 3
        area = 3 * plan.flow * plan.stopping_time(length, 10)
        plan.add("feed_tank", on="AB", chainage=length / 4, level=level, area=area)


def main_over_a_summit(plan):
    length, summit = plan.spread(800, 5000), plan.even(15, 50)
    outlet = summit - plan.even(0.2, 2.5) * min(plan.loss(length / 2), 10)
    plan.pipe("A", "B", length, -2.0, summit / 3, summit, (summit + outlet) / 2 - 2, outlet - 3)
    head = max(outlet + plan.loss(length), summit + plan.loss(length / 2))
    event = plan.pick({"trip": plan.trip(head, 0.5)}, {"speed": [[0, 0], [plan.spread(5, 60), 1]]})
    plan.add("pump", "A", suction_head=0, **event, **plan.pump(head))
    plan.add("reservoir", "B", head=outlet)
    plan.air_valve("AB", length / 2)
    plan.vessel("A", length, head)


def start_or_stop(plan):
    length, head = _lift(plan)
    time = plan.spread(2, 15) * plan.stopping_time(length, head)
    speed = plan.pick(
        [[0, 0], [time, 1]], [[0, 1], [time, 0]], [[0, 1], [time, plan.even(0.7, 0.95)]]
    )
    pump = plan.pump(head) | plan.lag()
    if plan.chance(0.3):  # a curve with a hump
        pump["curve"]["points"][0][1] = head * plan.even(0.95, 1.05)
    plan.add("pump", "A", suction_head=0, speed=speed, **pump)
    if plan.chance(0.3):
        plan.vessel("A", length, head)


def one_pump_of_several(plan):
    _length, head = _lift(plan)
    pump = plan.pump(head, 2) | {"count": 1, "suction_head": 0}
    plan.add("pump", "A", **pump)
    plan.add("pump", "A", trip=plan.trip(head / 2, plan.spread(0.3, 5)), **pump, **plan.lag())


def booster(plan):
    before, after, lift = plan.spread(200, 2000), plan.spread(500, 5000), plan.spread(15, 60)
    plan.pipe("A", "B", before, 45.0, 0.0)
    plan.pipe("C", "D", after, 0.0, 10.0, 45 + lift)
    head = lift + plan.loss(before + after)
    trip = plan.trip(head, plan.spread(0.5, 4) * plan.stopping_time(after, head))
    plan.add("reservoir", "A", head=50)
    plan.add("pump", "BC", trip=trip, **plan.pump(head), **plan.lag())
    plan.add("reservoir", "D", head=50 + lift)
    if plan.chance(0.5):
        plan.vessel("C", after, head + 50)


def gravity_main(plan):
    length = plan.spread(300, 25_000)
    fall = plan.loss(length) + (spare := plan.spread(15, 80))
    plan.pipe("A", "B", length, fall - 5, fall * plan.even(0.1, 0.45), 0.0)
    plan.add("reservoir", "A", head=fall)
    time = plan.spread(2, 20) * plan.stopping_time(length, fall) + length / 200
    shape = plan.pick({}, {}, {"characteristic": plan.pick("butterfly", "globe", "needle")})
    plan.add(
        "valve", "B", rated_flow=plan.flow, rated_head=spare, opening=plan.closure(time), **shape
    )
    if plan.chance(0.3):
        lifts = {"set_head": 1.1 * fall, "full_head": 1.25 * fall, "rated_flow": plan.flow / 2}
        plan.add("relief_valve", "B", **lifts, damping_time=plan.pick(0, 0.5))


def reduced_zone(plan):
    upper, lower, zone = plan.spread(500, 7000), plan.spread(300, 3000), plan.even(25, 50)
    top = zone + plan.loss(upper) + plan.even(15, 60)
    plan.pipe("A", "B", upper, top - 5, 0.0)
    plan.pipe("C", "D", lower, 0.0, -plan.loss(lower))
    plan.add("reservoir", "A", head=top)
    band = plan.pick({}, {"band": plan.spread(10, 300)}, {"band": plan.spread(50, 600)})
    size = {"rated_flow": plan.flow, "rated_head": 3, "stroke_time": plan.spread(10, 90)}
    plan.add("reducing_valve", "BC", set_pressure=zone, **size, **band)
    share, time = plan.even(0.2, 0.7), plan.spread(30, 400)
    plan.add("demand", "D", flow=share * plan.flow, pressure=zone)
    outlet = {"rated_flow": (1 - share) * plan.flow, "rated_head": zone}
    plan.add("valve", "D", **outlet, opening=plan.closure(time))


def hydro_plant(plan):
    plan.flow, plan.is_plastic = plan.spread(2, 25), False
    plan.bore = math.sqrt(4 * plan.flow / math.pi / plan.even(1.5, 3))
    plan.area, head = math.pi * plan.bore**2 / 4, plan.spread(70, 350)
    tunnel, penstock = plan.spread(800, 6000), head * plan.even(1.3, 3)
    plan.pipe("A", "B", tunnel, head - 15, head - 45)
    plan.pipe("B", "C", penstock, head - 45, 0.0, share=0.7)
    plan.add("reservoir", "A", head=head)
    throat = plan.pick({}, {"inflow_diameter": plan.bore / 2})
    plan.add("surge_tank", "B", area=plan.area * plan.spread(3, 20), top=head + 60, **throat)
    net, time = head - plan.loss(tunnel + 2 * penstock), plan.spread(6, 25)
    size = {"rated_flow": plan.flow, "rated_head": net}
    if plan.chance(0.4):
        plan.add("valve", "C", **size, opening=plan.closure(time))
        return
    power = 0.9 * 9790 * plan.flow * net
    speed = 1900 * net**0.7 / (power / 1000) ** 0.5 * math.pi / 30
    rotor = {"rated_speed": speed, "inertia": plan.even(6, 11) * power / speed**2}
    gate = plan.pick([[0, 1], [time, 0]], [[0, 1], [time, 0.1]], 1)
    plan.add("turbine", "C", **size, **rotor, rejection=0, speed_limit=2.5, opening=gate)


def branches_and_loops(plan):
    head, time = plan.even(50, 90), plan.spread(8, 60)
    plan.pipe("A", "B", plan.spread(400, 3000), head - 10, 5.0)
    plan.add("reservoir", "A", head=head)
    count = plan.pick(2, 3, 4)
    for number, node in enumerate("CDEF"[:count]):
        plan.pipe("B" if number < 2 else "C", node, plan.spread(150, 1500), 5.0, 5.0, share=0.5)
        flow = plan.flow / count
        if not number:
            plan.add(
                "valve", node, rated_flow=flow, rated_head=head - 15, opening=plan.closure(time)
            )
        elif plan.chance(0.6):  # or else it is a dead end
            plan.add("demand", node, flow=flow, pressure=head - 15)
    if plan.chance(0.5):
        plan.pipe("C", "D", plan.spread(200, 1200), 5.0, 5.0, share=0.3)
    if plan.chance(0.3):
        plan.add("surge_tank", "D", area=plan.spread(0.5, 10), top=head + 40)


def falling_supply(plan):
    """The level before a check valve sinks below the one behind it."""
    length = plan.spread(200, 4000)
    plan.pipe("A", "B", length, 0.0, 0.0)
    sinking = [[0, 60 + plan.loss(length)], [plan.spread(2, 60), 60 - plan.spread(0.3, 12)]]
    plan.data["device"].append({"name": "supply", "kind": "reservoir", "at": "S", "head": sinking})
    plan.add("check_valve", "SA", **plan.lag())
    plan.add("reservoir", "B", head=60)


def oil_line(plan):
    plan.data["fluid"] = {"name": plan.pick("diesel", "crude_oil", "kerosene")}
    plan.data["run"]["friction"], plan.is_plastic = "quasi-steady", False
    length = plan.spread(3000, 60_000)
    head = 40 + 1.2 * plan.loss(length)
    plan.pipe("A", "B", length, 0.0, 5.0, 0.0)
    plan.add("pump", "A", suction_head=5, **plan.pump(head))
    outlet = {"rated_flow": plan.flow, "rated_head": 15, "outlet_head": 25}
    plan.add("valve", "B", **outlet, opening=plan.closure(plan.spread(20, 200)))


def closed_circuit(plan):
    plan.is_plastic, length = False, plan.spread(150, 2500)
    top, head = plan.even(0, 20), plan.loss(2 * length)
    plan.pipe("D", "M", length, 0.0, top)
    plan.pipe("M", "S", length, top, 0.0)
    time = plan.stopping_time(2 * length, 30)
    event = plan.pick(
        {"trip": plan.trip(head, plan.spread(0.5, 6) * time)},
        {"speed": [[0, 0], [plan.spread(2, 20), 1]]},
    )
    plan.add("pump", "SD", **event, **plan.pump(head), **plan.lag())
    fill, volume = top + plan.even(10, 40), plan.spread(0.02, 0.08) * 2 * length * plan.area
    plan.add("air_vessel", "S", fill_pressure=fill, precharge=0.7 * fill, total_volume=volume)


def pumping_station(plan):
    """Each pump has its own short steel pipes, from the sump W and to the manifold A."""
    length, lift = plan.spread(500, 15_000), plan.spread(12, 110)
    humps = [lift * share * plan.even(0.3, 0.9) for share in (0.25, 0.5, 0.75)]
    plan.pipe("A", "B", length, -2.0, *humps, lift - 3)
    plan.add("reservoir", "B", head=lift)
    plan.add("reservoir", "W", head=0)
    head, count = lift + plan.loss(length), plan.pick(2, 3, 3, 4, 5)
    running = count - plan.chance(0.4)
    tripping = plan.pick(running, running, 1)
    protection = plan.pick("none", "vessel", "vessel", "flywheel", "air valves")
    stopping = plan.stopping_time(length, head)
    run_downs = {"flywheel": plan.spread(1, 8) * stopping, "air valves": stopping}
    trip = plan.trip(head / running, run_downs.get(protection, plan.spread(0.1, 1)))
    pump = plan.pump(head, running) | plan.lag() | {"count": 1}
    suction, delivery, spacing = plan.spread(1, 10), plan.spread(2, 14), plan.pick(0, 1.5)
    plan.is_plastic, share = False, plan.even(0.6, 1) / running
    steel = {"wave_speed": plan.even(1050, 1300), "roughness": 1e-4}
    for number in range(count):
        inlet, outlet = f"S{number}", f"D{number}"
        plan.pipe("W", inlet, suction, -2.0, -2.0, share=1.3 * share)
        plan.pipe(outlet, "A", delivery + number * spacing, -2.0, -2.0, share=share)
        for pipe in plan.data["pipe"][-2:]:
            pipe |= steel
        duty = {"trip": trip} if number < tripping else {} if number < running else {"speed": 0}
        plan.add("pump", **{"from": inlet, "to": outlet}, **pump, **duty)
    if protection == "vessel":
        plan.vessel("A", length, head)
    for place in (0.5, 0.75) if protection == "air valves" else ():
        plan.air_valve("AB", place * length)


FAMILIES = (
    rising_main_with_a_vessel,
    rising_main_with_a_flywheel,
    rising_main_with_air_valves,
    main_over_a_summit,
    start_or_stop,
    one_pump_of_several,
    booster,
    gravity_main,
    reduced_zone,
    hydro_plant,
    branches_and_loops,
    falling_supply,
    oil_line,
    closed_circuit,
)


def family_of(seed):
    return pumping_station if seed >= FIRST_STATION else FAMILIES[seed % len(FAMILIES)]


def design(seed):
    plan = Plan(seed)
    family_of(seed)(plan)
    return validate(Draft(plan.data))
