"""Edits as pure functions from a case to a new draft, without any widgets."""
