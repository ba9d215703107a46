"""From a game to its ratio and the proof. No solver knows a family by name."""
