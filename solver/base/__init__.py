"""Units, errors, limits, progress, compiling and safe writing."""
