"""Whether a small disturbance of a steady state grows."""
