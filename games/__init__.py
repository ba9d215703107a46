"""What a game is: the model, priors, norms and one file per family."""
