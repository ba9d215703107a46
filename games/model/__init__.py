"""What a user or a family writes down: games, expressions, priors and posterior rules."""
