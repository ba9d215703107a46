"""Documents, and the words for games, priors and numbers."""
