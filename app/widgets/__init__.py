"""Small, general parts of the window, which do not depend on the open case."""
