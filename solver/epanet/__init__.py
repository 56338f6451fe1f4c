"""Opening an EPANET model: its state at time 0 becomes a case."""

from .importing import Conversion, convert, read_wave_speed
from .model import EpanetModel, read_model
