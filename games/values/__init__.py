"""Numbers, labels and typed text: how values are read and written."""
