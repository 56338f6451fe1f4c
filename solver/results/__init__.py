"""Solving a case, and judging what comes of it."""
