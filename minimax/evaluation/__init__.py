"""Scoring an algorithm that a user gives."""
