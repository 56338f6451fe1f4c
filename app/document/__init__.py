"""The case being edited, its result and its studies, and how the panels follow them."""
