"""Figures as plain data, laid out for any painter."""
