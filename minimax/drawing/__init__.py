"""Figures, and the part of a solved game's tree that fits one."""
