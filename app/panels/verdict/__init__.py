"""The one verdict: a bar that is always in sight, and the drawer that it opens."""
