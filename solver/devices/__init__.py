"""The devices of a liquid, one module each, which `media/liquid.py` lists."""

from .device import Device
