"""Inputs of any length."""
