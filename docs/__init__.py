"""The manual, which is installed with the program so that F1 works offline."""

from pathlib import Path

FOLDER = Path(__file__).parent
