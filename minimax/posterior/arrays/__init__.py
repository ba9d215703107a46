"""Posterior matching on many inputs and priors at once, in floating point. An array has a column for each prior."""
