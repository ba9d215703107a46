"""Checks certificates from the rules and rational arithmetic alone: no LP solver, no code of the LP builders."""
