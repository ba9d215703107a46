"""From a game and a model to a solved game; no printing and no files."""
