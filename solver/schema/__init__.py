"""The tables and the values of a case file."""
