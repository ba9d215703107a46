"""Results for a lecture: the proof in words, and the HTML page."""
