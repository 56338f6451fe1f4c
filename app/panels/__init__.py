"""The panels of the window, other than the épure and the inspector."""
