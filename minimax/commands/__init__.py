"""One file per command. Each is a function of the public API."""
