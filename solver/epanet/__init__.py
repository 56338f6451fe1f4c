"""Opening an EPANET model: its state at time 0 becomes a case."""

from .importing import TOLERANCE, Conversion, convert, read_wave_speed
from .model import Model, read_model

__all__ = ["TOLERANCE", "Conversion", "Model", "convert", "read_model", "read_wave_speed"]
