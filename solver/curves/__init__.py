"""Curves of head against flow, and values that change with time."""
