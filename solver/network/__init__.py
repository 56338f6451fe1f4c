"""The case as the engines see it, and the histories that they give back."""
