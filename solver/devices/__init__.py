"""The devices of a liquid, one module each. `media/liquid.py` lists them."""

from .base import Device

__all__ = ["Device"]
