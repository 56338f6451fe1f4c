from .with_check_valve import WithCheckValve

Lagging = WithCheckValve  # SHIM
