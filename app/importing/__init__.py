"""Importing a table of points, through a preview in which its reading can be corrected."""

from .prompts import import_file, import_text
