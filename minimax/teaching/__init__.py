"""Results for people: the proof in words, the HTML page and figures."""
