"""Curves in the plane, and values that change with time."""
