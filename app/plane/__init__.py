"""The head-flow plane, and the mouse tools that edit a case on it and on the other figures."""
