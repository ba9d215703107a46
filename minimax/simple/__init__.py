"""The search for simple algorithms: tables of rules that look at little."""
