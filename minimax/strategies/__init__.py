"""Strategies that can be played."""
