"""The largest case that is accepted. Each limit lies well above real use."""

FILE_BYTES = 20_000_000
TABLE_BYTES = 300_000_000  # of a logger's file
PIPES = DEVICES = 5_000
TABLES = {
    "pipe": PIPES,
    "section": PIPES,
    "node": 2 * PIPES,
    "device": DEVICES,
    "bend": 1_000,
    "scenario": 200,
    "trace": 200,
    "note": 500,
    "label": 500,
}
DEPTH = 12  # of tables and lists within each other. A scenario's added device needs eight
POINTS = 20_000  # of one curve or schedule
CURVES = 200  # of one device, at different instants
BLENDED_POINTS = 2_000_000  # of those curves together, once all are cut at the same places
REACHES = 1_000_000
FRICTION_STATIONS = 1_000
STEPS = 20_000_000
CONSTRUCTION_POINTS = 2_000_000_000  # steps × nodes, or × devices if those are more
MOC_UPDATES = 200_000_000_000  # grid nodes × steps
MAGNITUDE = 1e15  # of any number in SI units; its inverse bounds those that must be positive
