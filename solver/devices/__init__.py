"""The devices of a liquid, one module each, which `media/liquid.py` lists."""

from .base import Device

__all__ = ["Device"]
