"""Posterior matching: one engine for every family's rule."""
