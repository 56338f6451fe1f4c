"""Forced oscillation: how the linearised line answers a pulsation, and where it resonates."""
