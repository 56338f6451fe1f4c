"""Linear stability: whether a small disturbance of a steady state grows."""
