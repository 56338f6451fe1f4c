"""Whether a steady state lasts, or a small disturbance grows, and over what ranges."""
