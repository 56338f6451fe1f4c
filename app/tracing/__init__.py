"""Tracing curves from a maker's datasheet, which is a PDF or a picture."""
