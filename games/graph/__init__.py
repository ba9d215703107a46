"""The solver's view of a game: its rules numbered, cached and checked, and the graph of its positions."""
