"""The command line."""

from .entry import main, windowed
