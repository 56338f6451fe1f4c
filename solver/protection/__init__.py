"""Finding the protection: the usual remedies, each sized to pass the whole design."""
