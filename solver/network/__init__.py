"""The case as the engines see it, and the history that they give back."""
