"""The command line."""

from .entry import main, windowed

__all__ = ["main", "windowed"]
