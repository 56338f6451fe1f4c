"""Following a piece of advice as an engineer would, by editing the case."""

from itertools import product

from said import ids, part

from bergeron.solver import edit
from bergeron.solver.case.validation import validate


def remedies(finding):
    kind = "advice.with_reason" if "advice.with_reason" in ids(finding) else "advice.remedies"
    return part(finding, kind)["remedies"]


def followed(result, finding, remedy):
    """The case with one remedy applied, or None if that takes more than an edit or a device."""
    case, given = result.case, dict(remedy.arguments)
    named = [own["name"] for own in remedy.walk() if own.id == "advice.device"]
    named = named or [given.get("device")]
    indices = [index for index, device in enumerate(case.devices) if device.name in named]
    device = case.devices[indices[0]] if indices else None
    widest = max(case.pipes, key=lambda pipe: pipe.length)
    flow = float(result.leading.largest_flows.max())

    def changed(**keys):
        draft = case.draft
        for index, (key, value) in product(indices, keys.items()):
            draft = draft.set(("device", index, *key.split("__")), value)
        return validate(draft)

    def added(kind, **keys):
        return validate(case.draft.append("device", {"name": "new", "kind": kind, **keys}))

    def times(factor, *keys):
        return {key: factor * getattr(device, key) for key in keys if getattr(device, key, None)}

    match remedy.id.removeprefix("advice."):
        case "close" | "open" | "change":
            key = given["key"].name if "key" in given else "opening"
            rows = device.schedules[key].rows
            return changed(**{key: [[4 * t + 2 * n, value] for n, (t, value) in enumerate(rows)]})
        case "flywheel":
            site = result.steady.network.elements[indices[0]].site
            return changed(trip__inertia=30 * device.inertia(site))
        case "run_up":
            return changed(trip__run_up=5 * device.trip.run_up)
        case "quicker_check_valve":
            return changed(closing_time=None, closing_velocity=None, closing_curve=None)
        case "enlarge":
            return changed(**times(4, "gas_volume", "total_volume", "area"))
        case "throttle":
            loss = 4 * device.inflow_loss + 2 * result.leading.surge / flow**2
            return changed(inflow_diameter=None, inflow_loss=loss)
        case "wider_inflow":
            return changed(inflow_diameter=None, inflow_loss=device.inflow_loss / 2)
        case "wider_outflow":
            return changed(outflow_diameter=None, outflow_loss=device.outflow_loss / 2)
        case "more_air":
            return changed(**times(3, "inflow_diameter"))
        case "slower_air":
            return changed(**times(0.2, "outflow_diameter"))
        case "larger_relief":
            return changed(**times(3, "rated_flow"), **times(0.95, "set_head", "full_head"))
        case "add_vessel":
            return added("air_vessel", at=given["node"], gas_volume=widest.area * widest.length / 5)
        case "add_relief":
            node = result.steady.network.nodes.index(given["node"])
            head = result.steady.heads[node] - result.steady.network.elevations[node] + 1
            lifts = {"set_head": float(head), "full_head": float(head) + 3, "rated_flow": flow}
            return added("relief_valve", at=given["node"], **lifts)
        case "add_air_valve":
            spot = finding.spot
            where = {"at": spot.node} if spot.node else {"on": spot.pipe, "chainage": spot.chainage}
            sizes = {"inflow_diameter": widest.diameter / 3, "outflow_diameter": 0.005}
            return added("air_valve", **where, **sizes)
        case "suction_pipe":
            pipe = next(p for p in case.pipes if p.whole == finding.spot.pipe)
            return edit(case, f"{pipe.whole}.diameter", 2 * pipe.diameter)
    return None
