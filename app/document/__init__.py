"""The case being edited, its result, and how panels follow them."""
