"""What the commands return, and how it prints."""
