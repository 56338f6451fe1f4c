"""The engines' runs of a case, and the envelopes, extremes and cross-check that follow."""
