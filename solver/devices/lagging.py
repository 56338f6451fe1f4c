from .slamming import Slamming

Lagging = Slamming  # SHIM
