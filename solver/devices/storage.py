from .tank import Tank

Storage = Tank  # SHIM
