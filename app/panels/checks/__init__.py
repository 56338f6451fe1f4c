"""The evidence for the verdict on the design, a page for each kind."""
